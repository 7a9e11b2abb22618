"""Figure S8: sleep frames against Poisson surrogates."""

from replayflow.plotting import theme
from replayflow.plotting.curves import cumulative
from replayflow.plotting.page import Page, Panel
from replayflow.plotting.plate import Plate
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.farooq2019.figures import panels
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.protocols.farooq2019.study.tables import first_runs
from replayflow.stats.outcome import format_p


def fig_s8(study: Study, parameters: Parameters) -> Plate:
    title = "Sleep frames against Poisson surrogates with the same rates"
    page = Page("figS8_poisson_surrogates", title, "AA;BC;DD", (2.0, 2.6, 1.8), study.statistics)
    with page.panel("A", "Weighted correlations in PRE") as panel:
        _correlations(panel, study)
    for letter, kind in (("B", "trajectory"), ("C", "stationary")):
        with page.panel(letter, f"{kind.capitalize()} frames in a surrogate") as panel:
            shares, chance = study.table("poisson_shares"), parameters.sequences.alpha
            tested = ("S8", f"Poisson {{role}} {kind} share against chance")
            own = shares[shares["kind"] == kind]
            panels.share_bars(panel, study, own, chance, tested, "poisson_share", {"data": "share"})
    with page.panel("D", "POST against PRE in the surrogates") as panel:
        panels.plasticity_grids(panel, study, parameters, "median_jump", "Poisson")
    return page.plate()


def _correlations(panel: Panel, study: Study) -> None:
    real, poisson = (
        first_runs(study, name).query("role == 'PRE'") for name in ("events", "poisson_events")
    )
    for group, ax in panel.facets(panels.present(study, real)).items():
        for label, table, colour in (("data", real, theme.BLUE), ("Poisson", poisson, theme.GREY)):
            cumulative(
                panel, ax, table[table["group"] == group]["score"].abs(), label, color=colour
            )
        comparison = f"PRE correlations against Poisson, {group}"
        for test in panel.tests("S8", comparison):
            below = f"{round(test['statistic'] * test['n'])}/{test['n']} lower"
            one_test = format_p(panel.p_value("S8", f"{comparison} (one test)"))
            ax.set_title(f"{group}\n{below}\n{one_test}", size=theme.SMALL_PT)
        ax.set(xlim=(0, 1), xticks=[0, 0.5, 1], xticklabels=["0", "0.5", "1"])
    panel.label("|r|", "Cumulative share")
    panel.legend()
    panel.remark(
        "One surrogate is drawn. Lower: surrogates below the data by a one-sided rank-sum test. "
        f"p: Monte Carlo test of the median. {panels.count_animals(study, real)}"
    )
