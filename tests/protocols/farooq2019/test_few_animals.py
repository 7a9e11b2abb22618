"""A study too small for the paper's tests still gets its figures."""

import pytest

from tests.support import farooq2019 as farooq
from tests.support.simulated import epoch
from tests.support.studies import table

pytestmark = pytest.mark.xdist_group("farooq2019_few")

SHORT = [epoch("pre", "sleep", 100), epoch("run", "run", 150), epoch("post", "sleep", 100)]
FEW = {"shuffles": 60, "sequences": {"control_repeats": 1}}


def test_one_animal_gets_its_figures_and_the_reasons_for_missing_tests(tmp_path):
    cohort = farooq.cohort(farooq.session("pup", "P23", "p23", epochs=SHORT))
    study = farooq.run(tmp_path, figures=None, parameters=FEW, cohort=cohort)
    expected = {f"fig{n}" for n in range(1, 5)} | {f"figS{n}" for n in range(1, 18) if n != 11}
    assert farooq.drawn(study) == expected
    reasons = table(study, "skipped").set_index("analysis")["reason"]
    assert "two groups" in reasons["2: quadrant ratio by age group"]
    assert "has 1" in reasons["4: PRE trajectory share against chance, P23-24 (animals)"]
    assert "P15-16" in reasons["matched decoding error"]
    assert reasons["matched decoding error"] in (study / "figures" / "not_drawn.tsv").read_text()
    findings = table(study, "findings").set_index("claim")
    assert findings.loc["theta_sequences_at_p23", "verdict"] == "supported"
    assert set(findings["strict_verdict"]) == {"not testable"}


def test_a_loop_run_one_way_without_lfp_gives_theta_sequences_and_says_how(tmp_path):
    loop = {"track": {"shape": "circular", "length_cm": 200}, "lfp": {"channels": 0}}
    cohort = farooq.cohort(farooq.session("rat", "adult", "adult", epochs=SHORT, **loop))
    study = farooq.run(tmp_path, parameters=FEW, cohort=cohort)
    (run,) = table(study, "theta_sequences").to_dict("records")
    assert (run["theta_source"], run["significant_strict"]) == ("spikes", True)
    assert (
        table(study, "notes")["note"].str.contains("Theta phase in run comes from the firing").any()
    )
    reasons = table(study, "skipped").set_index("analysis")["reason"]
    assert "two ends" in reasons["decoding error along the track"]
    assert "0 inbound laps" in reasons["inbound maps of run"]


def test_an_animal_in_two_groups_of_the_users_is_judged_in_each(tmp_path):
    split = [epoch("nap", "sleep", 20), *SHORT]
    first, second = (
        farooq.session("007", "P23", "p23", epochs=epochs) | labels
        for epochs, labels in ((split, {"group": "NA"}), (SHORT, {"group": "a'b", "session": "b"}))
    )
    study = farooq.run(tmp_path, parameters=FEW, cohort=farooq.cohort(first, second))
    verdicts = farooq.summary(study, "statistics", "animal_verdicts").query("measure == 'POST'")
    assert verdicts[["animal", "group", "significant"]].to_numpy().tolist() == [
        ["007", "NA", True],
        ["007", "a'b", True],
    ]
    assert table(study, "notes")["note"].str.contains("Several sessions of 007").any()
    reasons = table(study, "skipped").set_index("analysis")["reason"]
    assert "no slow-wave sleep" in reasons["frames of nap"]


def test_a_second_day_alone_gets_its_tables_and_no_verdict(tmp_path):
    cohort = farooq.cohort(farooq.session("pup", "P23", "p23", day=2, epochs=SHORT))
    study = farooq.run(tmp_path, figures=None, parameters=FEW, cohort=cohort)
    assert len(table(study, "event_shares")) == 3
    assert set(table(study, "findings")["verdict"]) == {"not testable"}
    reasons = table(study, "skipped").set_index("analysis")["reason"]
    for analysis in ("ripples by age", "cluster isolation", "shares of frames by age"):
        assert "day 1" in reasons[analysis]
