"""Figure 1: the place code and decoding by age."""

from replayflow.plotting.bars import bars
from replayflow.plotting.images import colour_bar, image, sorted_by_peak
from replayflow.plotting.page import Page, Panel
from replayflow.plotting.plate import Plate
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.common.templates import get_templates
from replayflow.protocols.farooq2019.figures.panels import BARS, count_animals, present
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.protocols.farooq2019.study.tables import first_runs


def fig1(study: Study, parameters: Parameters) -> Plate:
    title = "Place code and decoding on the first run"
    page = Page("fig1_place_code", title, "AA;BC", (1.9, 2.5), study.statistics)
    with page.panel("A", "Rate maps in the order of their peaks") as panel:
        _rate_maps(panel, study)
    with page.panel("B", "Spatial information") as panel:
        cells = first_runs(study, "place_cells")
        bars(panel, cells, "information_bits", study.groups, "Information (bits/spike)")
        panel.remark(f"{BARS} {count_animals(study, cells)}")
        panel.state_test("1", "spatial information by age group")
        panel.state_test("1", "spatial information by age group (animals)")
    with page.panel("C", "Decoding error on held-out laps") as panel:
        runs = first_runs(study, "decoding")
        marks = {"chance": "chance_error_cm", "in sample": "in_sample_error_cm"}
        bars(panel, runs, "median_error_cm", study.groups, "Median error (cm)", marks=marks)
        panel.remark(f"{BARS} {count_animals(study, runs)}")
        panel.state_test("1", "held-out decoding error by age group")
    return page.plate()


def _rate_maps(panel: Panel, study: Study) -> None:
    cells = first_runs(study, "place_cells")
    for group, ax in panel.facets(present(study, cells), sharex=False, sharey=False).items():
        sizes = cells[cells["group"] == group].groupby(["animal", "session", "template"]).size()
        animal, session, name = sizes.idxmax()
        templates = get_templates(study.session(animal, session).result("maps"))
        maps = next(template.maps for template in templates if template.name == name)
        ranges = (0, maps.track.length_cm), (0.5, len(maps.rates_hz) + 0.5)
        drawn = image(panel, ax, sorted_by_peak(maps.rates_hz).T, *ranges, vmin=0, vmax=1)
        ax.set(title=f"{group}\n{animal}", yticks=[1, len(maps.rates_hz)])
    panel.label("Position (cm)", "Place cell")
    colour_bar(panel, drawn, "Rate / peak rate")
    panel.remark("For each group, the animal and direction with the most place cells.")
