import pandas as pd
import pytest
import yaml

from replayflow.pipeline.execute import run_order
from replayflow.pipeline.plan import make_plan
from tests.support.cohorts import tiny_cohort
from tests.support.studies import run_studies

pytestmark = pytest.mark.xdist_group("comparison")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """Two protocols on one session with trajectories in POST alone."""
    folder = tmp_path_factory.mktemp("comparison")
    (folder / "cohort.yaml").write_text(yaml.safe_dump(tiny_cohort("a")))
    shared = {"cohort": "cohort.yaml", "parameters": {"shuffles": 50}}
    sweep = {"parameter": "frames.threshold_sd", "values": [2, 4]}
    studies = [
        {"name": "farooq", "protocol": "farooq2019", "sweep": sweep} | shared,
        {"name": "muessig", "protocol": "muessig2019"} | shared,
    ]
    config = {"results": str(folder / "results"), "studies": studies}
    run_studies(config, folder / "config.yaml", figures=False)
    plan = make_plan(config, [folder / "config.yaml"])
    farooq = plan.studies[0]
    further = [plan.single_jobs[name] for name in ("farooq.sweep", "farooq.scores", "comparison")]
    for job in [
        farooq.steps["provenance"],
        *(j for v in farooq.variants for j in v.jobs),
        *further,
    ]:
        run_order(job.order)
    return plan.results


def read(path):
    return pd.read_csv(path, sep="\t")


def test_every_score_and_null_finds_the_planted_sleep(results):
    scores = read(results / "farooq" / "scores" / "scores.tsv")
    shares = scores.pivot(index=["score", "shuffle"], columns="epoch", values="share")
    assert len(shares) == 11  # rank order has no columns to rotate
    assert (shares["post"] > shares["pre"] + 0.1).all()
    assert scores.query("shuffle == 'cell identity'")["control_share"].mean() < 0.08


def test_protocols_find_and_pass_the_same_events(results):
    (pair,) = read(results / "comparison" / "results" / "agreement.tsv").to_dict("records")
    assert min(pair["first_in_second"], pair["second_in_first"]) > 0.6
    assert pair["kappa"] > 0.4
    shares = read(results / "comparison" / "results" / "shares.tsv").query("epoch == 'post'")
    assert sorted(shares["study"]) == ["farooq", "muessig"]
    assert (shares["matched_share"] > 0.15).all()


def test_a_sweep_holds_the_study_s_own_result_and_a_higher_threshold_s(results):
    swept = read(results / "farooq" / "sweep" / "summary" / "event_shares.tsv")
    own = read(results / "farooq" / "tables" / "event_shares.tsv")
    assert swept.query("value == 2")["share"].tolist() == own["share"].tolist()
    assert swept.query("value == 4")["n_events"].sum() < own["n_events"].sum()
