import numpy as np
import pytest
from statsmodels.regression.linear_model import OLS

from replayflow.errors import Unavailable
from replayflow.stats.correlations import bootstrap_t, fisher_z, partial, pooled


@pytest.mark.parametrize("n_controls", [0, 1, 3])
def test_a_partial_correlation_is_the_test_of_a_regression_coefficient(n_controls):
    x, y, *controls = np.random.default_rng(0).normal(size=(2 + n_controls, 15)).cumsum(axis=0)
    fit = OLS(y, np.column_stack([x, np.ones(15), *controls])).fit()
    found, t = partial(x, y, *controls), fit.tvalues[0]
    assert found.p_value == pytest.approx(fit.pvalues[0])
    assert found.statistic == pytest.approx(t / np.sqrt(t**2 + fit.df_resid))


def test_a_measure_that_the_controls_explain_cannot_be_tested():
    age = np.arange(8.0)
    with pytest.raises(Unavailable, match="nothing varies"):
        partial(2 * age, age**2, age)


def test_fishers_z_of_known_correlations():
    draws = np.random.default_rng(0).normal(size=(103, 2))
    x, noise = np.linalg.qr(draws - draws.mean(axis=0))[0].T
    found = fisher_z(x, 0.6 * x + 0.8 * noise, noise)
    assert found.statistic == pytest.approx(np.log(2) * np.sqrt(50))


def test_pooling_equals_repeating_the_clusters():
    x, y = np.random.default_rng(0).normal(size=(2, 30))
    cluster, times = np.arange(30) % 3, np.array([2, 0, 1])
    rows = np.repeat(np.arange(30), times[cluster])
    assert pooled(x, y, cluster, times[None]) == pytest.approx(np.corrcoef(x[rows], y[rows])[0, 1])


def test_the_bootstrap_test_keeps_its_level_with_four_clusters():
    rng = np.random.default_rng(0)
    times = rng.multinomial(4, np.full(4, 0.25), 500) / 4
    p = [bootstrap_t(v.mean(), times @ v, 4).p_value for v in rng.normal(size=(1500, 4))]
    assert 0.03 < np.mean(np.less(p, 0.05)) < 0.07
