import numpy as np
import pytest
from statsmodels.stats.proportion import proportions_ztest

from replayflow.errors import Unavailable
from replayflow.stats import grids

ABOVE, UP_TO = np.linspace(0, 0.8, 5), np.linspace(0.2, 1, 5)


def compare(rng, is_first, lift=0.0, copies=1, stratum=None):
    """Events with two uniform features, each event listed `copies` times."""
    high, low = rng.random((2, len(is_first)))
    passed = grids.passing(high + lift, ABOVE, low, UP_TO)
    stratum = np.zeros(len(is_first)) if stratum is None else stratum
    rows = np.repeat(np.arange(len(is_first)), copies)
    return passed, grids.compare_shares(passed[rows], is_first[rows], rows, stratum[rows], 39, rng)


def test_limits_are_strict_below_and_inclusive_above():
    passed = grids.passing([0.5, np.nan], [0.4, 0.5], [0.2, 0.1], [0.1, 0.2])
    assert passed.tolist() == [[[False, True], [False, False]], [[False, False], [False, False]]]


def test_cells_match_statsmodels_and_a_planted_gain_survives_correction():
    is_first = np.arange(400) < 150
    passed, grid = compare(np.random.default_rng(0), is_first, 0.3 * is_first)
    counts = [passed[is_first, 3, 2].sum(), passed[~is_first, 3, 2].sum()]
    z, p = proportions_ztest(counts, [150, 250], alternative="larger")
    assert (grid.z[3, 2], grid.p_value[3, 2]) == pytest.approx((z, p))
    assert grid.corrected_p_value[3, 2] == 1 / 40
    assert np.isnan(grid.corrected_p_value[0, -1])  # every event passes


def test_the_correction_keeps_its_level_although_events_count_twice():
    rng = np.random.default_rng(0)
    found = [compare(rng, np.arange(100) < 50, copies=2)[1] for _ in range(150)]
    assert np.mean([np.nanmin(grid.p_value) <= 0.05 for grid in found]) > 0.4
    assert np.mean([np.nanmin(grid.corrected_p_value) <= 0.05 for grid in found]) < 0.1


def test_a_difference_between_animals_is_not_one_between_kinds():
    animal = np.arange(600) // 300
    is_first = np.arange(600) % 300 < np.where(animal, 250, 50)
    _, grid = compare(np.random.default_rng(0), is_first, 0.5 * animal, stratum=animal)
    assert np.nanmin(grid.p_value) < 1e-6
    assert np.nanmin(grid.corrected_p_value) > 0.05


def test_one_kind_alone_cannot_be_compared():
    with pytest.raises(Unavailable):
        compare(np.random.default_rng(0), np.ones(10, bool))


def test_counts_against_shuffles_in_a_worked_case():
    null = np.array([[[1, 4, 7]], [[2, 9, 7]], [[3, 5, 7]]])
    grid = grids.compare_with_shuffles(np.array([[3, 1, 7]]), null)
    np.testing.assert_allclose(grid.p_value, [[2 / 4, 1, np.nan]])
    np.testing.assert_allclose(grid.corrected_p_value, [[3 / 4, 1, np.nan]])


def test_the_correction_against_shuffles_keeps_its_level():
    sets = np.random.default_rng(0).poisson(30, (400, 100, 4, 4))
    found = [grids.compare_with_shuffles(counts[0], counts[1:]) for counts in sets]
    assert np.mean([grid.p_value.min() <= 0.05 for grid in found]) > 0.35
    assert 0.02 < np.mean([grid.corrected_p_value.min() <= 0.05 for grid in found]) < 0.08
