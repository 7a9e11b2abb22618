import pandas as pd
import pytest

from tests.support.studies import real_sessions, run_study, table


def test_the_calcium_sessions_agree_with_a_second_implementation(shared, tmp_path):
    folder = shared / "recordings" / "calcium"
    sheet = pd.read_csv(folder / "sessions.tsv", sep="\t")
    sheet["path"] = [folder / path for path in sheet["path"]]
    study = run_study(tmp_path, "liu2022", sessions=sheet, shuffles=300)
    found = table(study, "consistency").set_index("timescale")
    assert found["diagonal_index"].to_dict() == pytest.approx(
        {"trial": 0.084, "session": 0.011}, abs=0.002
    )
    assert found["null_sd"]["session"] == pytest.approx(0.006, abs=0.001)


def test_other_recordings_run_or_say_what_they_lack(shared, tmp_path):
    sessions = real_sessions(shared, "treadmill", "t-maze", "straight-track", "ripples")
    study = run_study(tmp_path, "liu2022", sessions=sessions, shuffles=100)
    tasks = table(study, "consistency").set_index("animal")["task"].to_dict()
    assert tasks == {"treadmill": "treadmill", "t-maze": "alternation"}
    reasons = table(study, "skipped").dropna().set_index("animal")["reason"]
    assert "no trials" in reasons["straight-track"]
    assert "no spikes" in reasons["ripples"]
