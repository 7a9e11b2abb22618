"""Figures S10 and S11: the sleep results with experience or decoding error made alike."""

from replayflow.plotting.page import Page
from replayflow.plotting.plate import Plate
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.farooq2019.figures import panels
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.protocols.farooq2019.study.animals import PLASTICITY
from replayflow.protocols.farooq2019.study.tables import SLEEPS


def fig_s10(study: Study, parameters: Parameters) -> Plate:
    title = "Sleep frames after similar experience"
    page = Page("figS10_matched_laps", title, "AA;BC;DE", (2.4, 2.1, 2.1), study.statistics)
    with page.panel(
        "A", f"Trajectories against maps of the first {parameters.laps.first_laps} laps"
    ) as panel:
        panels.share_bars(panel, study, parameters, study.table("first_lap_shares"), "S10")
    for letters, measure, name, label in (
        ("BC", "n_laps", "number of laps", "Laps"),
        ("DE", "laps_per_min", "lap incidence", "Laps per minute"),
    ):
        with page.panel(letters[0], f"Animals with a similar {name}") as panel:
            similar = panels.outcome(study, "similar_animals")
            panels.group_bars(
                panel, study, similar[similar["measure"] == measure], "laps", label, "animals"
            )
        with page.panel(letters[1], "Plasticity in those animals") as panel:
            similar = panels.outcome(study, "similar_animals")
            own = similar[similar["measure"] == measure].assign(measure=PLASTICITY)
            panels.animal_bars(panel, study, own, [PLASTICITY])
            panel.remark("Rank-sum tests of sequence scores.")
    within = f"{parameters.statistics.similar_laps_share:.0%}"
    return page.plate(
        f"Similar: within {within} of the mean of {parameters.matching.older_group}. "
        + panels.CONTROL
    )


def fig_s11(study: Study, parameters: Parameters) -> Plate:
    p = parameters.matching
    title = f"{p.older_group} without its best cells, decoding like {p.younger_group}"
    page = Page("figS11_matched_decoding", title, "AA;BC", (2.4, 2.6), study.statistics)
    with page.panel("A", "Decoding error along the folded track") as panel:
        errors, cells = (
            panels.outcome(study, "matched_errors"),
            panels.outcome(study, "matched_cells"),
        )
        groups = [p.younger_group, f"{p.older_group} matched", p.older_group]
        panels.group_curves(panel, panel.ax, groups, errors, "end_cm", "error_cm")
        panel.ax.set(xlabel="Distance from the nearer end (cm)", ylabel="Median error (cm)")
        panel.legend()
        kept, had = cells[["n_kept", "n_cells"]].mean()
        panel.remark(f"Mean and SEM of animals. A template keeps {kept:.0f} of {had:.0f} cells.")
        what = "matched decoding errors against the younger group's"
        panel.state_test("S11", what, f"Matched against {p.younger_group}")
    with page.panel("B", "Trajectory frames") as panel:
        panels.share_bars(panel, study, parameters, panels.outcome(study, "matched_shares"), "S11")
        panel.state_test(
            "S11", f"trajectory share, POST against PRE, {p.older_group}", "POST against PRE"
        )
    with page.panel("C", "Single animals with trajectories and plasticity") as panel:
        panels.animal_bars(
            panel, study, panels.outcome(study, "matched_verdicts"), [*SLEEPS, PLASTICITY]
        )
        panel.remark("Binomial tests of shares; rank-sum test of sequence scores.")
    return page.plate(
        "The paper's text has no legend for its figure S11; this is the control of its Methods "
        f"that no other figure shows. {panels.CONTROL}"
    )
