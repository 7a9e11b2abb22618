import numpy as np
import pytest

from replayflow.analysis.pairs import cofiring, pair_correlations, step_threshold


def test_correlations_are_numpys_and_a_constant_cell_has_none():
    counts = np.random.default_rng(0).poisson(2, (50, 5))
    assert pair_correlations(counts) == pytest.approx(np.corrcoef(counts.T)[np.triu_indices(5, 1)])
    counts[:, 0] = 3
    assert np.isnan(pair_correlations(counts)).tolist() == [True] * 4 + [False] * 6
    assert np.isnan(pair_correlations(counts[:0])).all()


def test_cofiring_of_a_hand_worked_case():
    windows, spikes = cofiring(np.array([[2, 1, 0], [1, 0, 0], [1, 3, 0], [0, 1, 4]]))
    assert windows.tolist() == [2, 0, 1]
    assert spikes.tolist() == [7, 0, 5]


@pytest.mark.parametrize("seed", range(4))
def test_the_step_is_the_least_squares_one(seed):
    rng = np.random.default_rng(seed)
    x = rng.integers(60, size=800).astype(float)
    y = 0.15 * (x >= 25) + rng.normal(0, 0.15, 800)
    squares = {at: sum(y[s].var() * s.sum() for s in (x < at, x >= at)) for at in range(1, 60)}
    assert step_threshold(x, y) == min(squares, key=squares.get)
    assert abs(step_threshold(x, y) - 25) <= 2


def test_there_is_no_threshold_without_a_rise():
    x = np.arange(10.0)
    assert np.isnan([step_threshold(x, -x), step_threshold(0 * x, x)]).all()
    assert np.isnan(step_threshold(x, x * np.nan))
