import re

import pytest

import replayflow
from replayflow.locations import ROOT
from tests.support.workflow import ODD_NAME

pytestmark = pytest.mark.xdist_group("workflow")


@pytest.fixture
def study(finished):
    return replayflow.open_study(finished / "results" / "pups")


def test_the_manual_s_examples_run(finished, monkeypatch):
    monkeypatch.chdir(finished)
    names = {}
    for code in re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL
    ):
        exec(code, names)
    assert names["scored"]["significant"].tolist() == [True, False]
    assert 0 < names["in_nrem"].rates.mean() < 20


def test_the_manual_names_all_that_is_exported():
    manual = (ROOT / "docs/python.md").read_text()
    members = [name for name in vars(replayflow.StudyResults) if not name.startswith("_")]
    assert not [name for name in [*replayflow.__all__, *members] if f"`{name}" not in manual]


def test_objects_agree_with_the_recording_and_the_tables(study, recordings):
    assert study.sessions["animal"].tolist() == ["rat 1", ODD_NAME]
    n_spikes = len((recordings[ODD_NAME] / "spikes.csv").read_text().splitlines()) - 1
    assert sum(map(len, study.spikes(ODD_NAME, "007").values())) == n_spikes
    ripples = study.table("ripples").query("animal == 'rat 1'")
    assert study.intervals("rat 1", "007", "ripples").start.tolist() == ripples["start_s"].tolist()
    assert len(study.provenance["sessions"][0]["sha256"]) >= 4


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda study: study.table("event"), "Did you mean 'events'"),
        (lambda study: study.dataset("rat 1", "007", "frame"), "Did you mean 'frames'"),
        (lambda study: study.spikes("rat 1", "7"), "no session '7'"),
        (lambda study: study.intervals("rat 1", "007", "findings"), "holds no intervals"),
        (lambda _: replayflow.open_study("nowhere"), "run to the end"),
    ],
)
def test_a_wrong_name_is_explained(study, call, message):
    with pytest.raises(replayflow.InputError, match=message):
        call(study)
