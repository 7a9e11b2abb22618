import numpy as np
import pytest
from scipy import stats

from replayflow.stats.histograms import counts_around_zero, local_differences


def test_outer_bins_take_the_rest():
    assert counts_around_zero([-9, -2, 0, 0.5, 3, 9, np.nan], 3, 3).tolist() == [2, 2, 2]


def test_a_bin_is_judged_by_fishers_test_with_bonferronis_factor():
    found = local_differences(np.array([20, 10, 0, 0]), np.array([5, 15, 20, 0]))
    one_sided = stats.fisher_exact([[20, 10], [5, 35]], alternative="greater").pvalue
    assert found[0] == pytest.approx(2 * 4 * one_sided)
    assert found[[1, 3]].tolist() == [1, 1]


def test_samples_of_one_distribution_rarely_differ_anywhere():
    pairs = np.random.default_rng(0).multinomial(300, np.full(9, 1 / 9), (200, 2))
    assert np.mean([local_differences(*pair).min() < 0.05 for pair in pairs]) <= 0.05
