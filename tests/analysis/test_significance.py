import numpy as np
import pytest
from scipy import stats

from replayflow.analysis.significance import p_value, percentile_rank, z_score


@pytest.mark.parametrize(("tail", "p"), [("greater", 0.3), ("less", 0.9), ("two-sided", 0.6)])
def test_p_value_counts_the_score_itself_and_its_ties(tail, p):
    assert p_value(8, np.arange(1, 10), tail) == pytest.approx(p)


def test_p_value_is_never_zero_nor_above_one():
    assert p_value(np.inf, np.zeros(499)) == 1 / 500
    assert p_value(0, np.zeros(499), "two-sided") == 1


def test_scores_that_differ_by_float32_rounding_are_tied():
    null = np.full(9, 0.7, np.float32)
    assert p_value(0.7, null) == p_value(0.7, null, "less") == 1
    assert p_value(0.7001, null) == 0.1


@pytest.mark.parametrize("compare", [p_value, percentile_rank, z_score])
def test_undefined_scores_stay_undefined_and_undefined_shuffles_are_left_out(compare):
    assert np.isnan(compare(np.nan, [1, 2, 3]))
    assert np.isnan(compare(1, [np.nan, np.nan]))
    assert np.isnan(compare(1, []))
    assert compare(2.5, [1, np.nan, 2, 3]) == compare(2.5, [1, 2, 3])


def test_ranks_and_z_scores_agree_with_scipy_for_each_event():
    rng = np.random.default_rng(0)
    observed, null = rng.integers(8, size=20), rng.integers(8, size=(20, 50))
    ranks = [stats.percentileofscore(n, o, "mean") for o, n in zip(observed, null, strict=True)]
    np.testing.assert_allclose(percentile_rank(observed, null), ranks)
    z = stats.zmap(observed[:, None], null, axis=1, ddof=1)[:, 0]
    np.testing.assert_allclose(z_score(observed, null), z)


def test_shuffles_that_do_not_vary_give_no_z_score():
    assert np.isnan(z_score(0.5, np.full(7, 0.1)))


@pytest.mark.parametrize("tail", ["greater", "less", "two-sided"])
def test_one_in_twenty_null_scores_is_significant(tail):
    scores = np.random.default_rng(0).normal(size=(5000, 200))
    share = np.mean(p_value(scores[:, 0], scores[:, 1:], tail) <= 0.05)
    assert share == pytest.approx(0.05, abs=0.01)
