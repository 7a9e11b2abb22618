"""Figure 4: trajectory and stationary frames in sleep, and plasticity."""

from replayflow.plotting.bars import bars
from replayflow.plotting.page import Page, Panel
from replayflow.plotting.plate import Plate
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.farooq2019.figures import panels
from replayflow.protocols.farooq2019.parameters import Parameters


def fig4(study: Study, parameters: Parameters) -> Plate:
    title = "Sleep frames before and after the first run"
    page = Page("fig4_sleep_frames", title, "AB;CD;EE", (2.7, 2.5, 1.8), study.statistics)
    for letter, kind in (("A", "trajectory"), ("B", "stationary")):
        with page.panel(letter, f"{kind.capitalize()} frames") as panel:
            shares = study.table("shares").query("role != 'awake'")
            tested = ("4", f"{{role}} {kind} share against chance")
            own = shares[shares["kind"] == kind]
            panels.share_bars(panel, study, own, parameters.sequences.alpha, tested)
    with page.panel("C", "Trajectory frames above the control") as panel:
        _excess(panel, study)
    with page.panel("D", "Plasticity of the sequence score") as panel:
        _gains(panel, study)
    with page.panel("E", "POST against PRE by sequence score and jump distance") as panel:
        panels.plasticity_grids(panel, study, parameters, "median_jump", "data")
    return page.plate(
        "Control: the same test with each frame's cells permuted. "
        "Strict: frames that also pass a cell-identity shuffle."
    )


def _excess(panel: Panel, study: Study) -> None:
    shares = study.table("shares").query("role != 'awake' and kind == 'trajectory'")
    comparison = "{} trajectory share against control, {} (animals)"
    bars(
        panel,
        shares,
        "excess",
        study.groups,
        "Share minus control (points)",
        hue="role",
        hue_order=panels.ROLES,
        reference=0,
        p_value=lambda group, role: panel.p_value("4", comparison.format(role, group)),
        percent=True,
    )
    panel.remark(f"{panels.BARS} {panels.count_animals(study, shares)}")
    panel.remark("Stars: paired t-test against the control over animals.")


def _gains(panel: Panel, study: Study) -> None:
    gains = study.table("score_gains")
    bars(
        panel,
        gains,
        "gain",
        study.groups,
        "Mean score, POST − PRE (z)",
        marks={"control": "gain_control"},
        reference=0,
        p_value=lambda group, _: panel.p_value("4", f"sequence score, POST against PRE, {group}"),
    )
    panel.remark(f"{panels.BARS} {panels.count_animals(study, gains)}")
    panel.remark("Stars: paired t-test over animals and directions.")
    panel.state_test("4", "gain in sequence score by age group (animals)", "Groups")
