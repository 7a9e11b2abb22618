"""The whole bundled cohort gives back the stages that were planted in it."""

import pytest

from tests.support import farooq2019 as farooq
from tests.support.studies import table

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("farooq2019_cohort")]

GROUPS = ["P15-16", "P17-18", "P19-20", "P21-22", "P23-24", "adult"]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return farooq.run(tmp_path_factory.mktemp("cohort"), figures=None, cohort="farooq2019")


@pytest.mark.parametrize(
    ("figure", "comparison", "groups"),
    [
        ("2", "quadrant ratio against shuffles", GROUPS[4:]),
        ("4", "PRE trajectory share against chance", GROUPS[2:]),
        ("4", "strict PRE trajectory share against control", GROUPS[2:]),
        ("4", "trajectory share, POST against PRE", GROUPS[4:]),
        ("S17", "trajectory share, awake against PRE", GROUPS[4:]),
    ],
)
def test_each_stage_begins_where_it_was_planted(study, figure, comparison, groups):
    tests = table(study, "statistics").query("figure == @figure").set_index("comparison")
    found = tests.loc[[f"{comparison}, {group}" for group in GROUPS]]
    assert list((found["p_value"] < 0.05) & (found["statistic"] > 0)) == [
        g in groups for g in GROUPS
    ]


def test_theta_sequences_appear_in_the_planted_runs_alone(study):
    runs = table(study, "theta_sequences")
    assert list(runs["significant"]) == list(runs["group"].isin(GROUPS[4:]))


def test_the_findings_are_what_was_planted(study):
    findings = table(study, "findings").set_index("claim")
    assert set(findings["verdict"]) == {"supported"}
    # Trajectories no longer than a place field are too faint to tell from the control.
    assert set(findings["strict_verdict"].drop("above_poisson_at_p17")) == {"supported"}


def test_every_figure_is_drawn(study):
    assert len(farooq.drawn(study)) == 4 + 17
