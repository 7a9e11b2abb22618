"""Figure S2: what else might explain the growth of replay."""

from replayflow.plotting.page import Page
from replayflow.plotting.plate import Plate
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.muessig2019.figures.panels import SESSIONS, regression, state_correlation
from replayflow.protocols.muessig2019.parameters import Parameters
from replayflow.protocols.muessig2019.study.sequences import CONFOUNDS, HELD


def fig_s2(study: Study, parameters: Parameters) -> Plate:
    title = "Checks on the growth of replay"
    page = Page("figS2_confounds", title, "ABC;DEF;GHI", (2.1, 2.4, 2.4), study.statistics)
    for letter, (name, x, y) in zip("ABCDEFGHI", CONFOUNDS, strict=True):
        with page.panel(letter, name.capitalize()) as panel:
            regression(panel, study.table("session_means"), x, y, "S2", name)
            if x in HELD:
                what = f"replay speed with age, given {HELD[x]}"
                state_correlation(panel, "S2", what, "With age, given this,")
    longest_s = parameters.statistics.short_event_s
    return page.plate(f"{SESSIONS} Short events last at most {longest_s:g} s.")
