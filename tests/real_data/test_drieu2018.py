import pytest

from tests.support.studies import real_sessions, run_study, table

pytestmark = pytest.mark.xdist_group("drieu2018")


@pytest.mark.parametrize("figures", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_the_t_maze_runs_to_the_end_as_a_single_condition(shared, tmp_path, figures):
    sessions = real_sessions(shared, "t-maze")
    study = run_study(tmp_path, "drieu2018", sessions=sessions, figures=figures, shuffles=39)
    assert table(study, "travels")[["condition", "n_laps"]].to_numpy().tolist() == [["run", 15]]
    assert table(study, "decoding")["median_error_cm"].item() < 4
    assert table(study, "event_shares")["epoch"].tolist() == ["pre", "post"]
    assert table(study, "theta_sequences")["n_cycles"].item() > 400
    assert table(study, "skipped")["reason"].str.contains("only one condition").sum() == 3
    assert len(list(study.glob("figures/*.png"))) == 13 * figures


@pytest.mark.slow
def test_any_recording_gives_what_it_can(shared, tmp_path):
    sessions = real_sessions(shared, "straight-track", "ripples", "treadmill", "calcium/s1")
    sessions[-1]["animal"] = "calcium"
    study = run_study(tmp_path, "drieu2018", sessions=sessions, figures=True, shuffles=39)
    assert table(study, "theta_rhythm")["frequency_hz"].item() == pytest.approx(8, abs=0.3)
    assert table(study, "decoding")["animal"].tolist() == ["straight-track", "calcium"]
    assert table(study, "events")["template"].nunique() == 2
    reasons = table(study, "skipped").groupby("animal")["reason"].agg(" ".join)
    assert "no sleep before the first run" in reasons["straight-track"]
    assert "no spikes" in reasons["ripples"]
    assert "open field" in reasons["treadmill"]
    assert "too slow" in reasons["calcium"]
