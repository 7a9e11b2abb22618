import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from replayflow.analysis.nulls import permutations, rotations, time_bin_orders


@given(st.lists(st.booleans(), max_size=60), st.integers(0, 9))
def test_orders_are_permutations_that_leave_empty_bins_in_place(occupied, n):
    occupied = np.array(occupied, bool)
    orders = time_bin_orders(np.random.default_rng(n), n, occupied)
    assert orders.shape == (n, len(occupied))
    assert (np.sort(orders) == np.arange(len(occupied))).all()
    assert (orders[:, ~occupied] == np.flatnonzero(~occupied)).all()


def test_all_permutations_are_equally_likely():
    drawn = permutations(np.random.default_rng(0), 60_000, 5)
    _, frequency = np.unique(drawn, axis=0, return_counts=True)
    assert len(frequency) == 120
    assert stats.chisquare(frequency).pvalue > 0.001


def test_neighbouring_shuffles_are_independent():
    pairs = permutations(np.random.default_rng(0), 40_000, 3).reshape(-1, 6)
    _, frequency = np.unique(pairs, axis=0, return_counts=True)
    assert len(frequency) == 36
    assert stats.chisquare(frequency).pvalue > 0.001


def test_the_generator_fixes_the_draws_and_moves_on():
    rng = np.random.default_rng(3)
    first, second = permutations(rng, 5, 20), permutations(rng, 5, 20)
    assert (first == permutations(np.random.default_rng(3), 5, 20)).all()
    assert (first != second).any(axis=1).all()


def test_rotations_take_every_shift_but_none():
    shifts = rotations(np.random.default_rng(0), 100, 7, period=5)
    assert shifts.shape == (100, 7)
    assert set(shifts.ravel()) == {1, 2, 3, 4}
