import numpy as np
import pytest

from replayflow.simulate import spikes
from replayflow.simulate.noise import allot, wander


def test_poisson_fires_at_each_rate_and_only_within_the_spans():
    spans = np.array([[0.0, 100], [500, 800]])
    unit, time_s = spikes.poisson(np.random.default_rng(0), np.array([0, 5, 40]), spans)
    assert np.bincount(unit) / 400 == pytest.approx([0, 5, 40], rel=0.07)
    counts, _ = np.histogram(time_s, [-np.inf, 0, 100, 500, 800, np.inf])
    assert counts / len(time_s) == pytest.approx([0, 0.25, 0, 0.75, 0], rel=0.05)


def test_complex_spikes_have_the_predicted_size():
    events = spikes.Train(np.repeat([0, 1], 5000), np.arange(10000.0))
    burstiness = np.array([0, 0.5])
    train = spikes.complex_spikes(np.random.default_rng(0), events, burstiness)
    by_hand = [1, 1 + 1 / 2 + 1 / 4 + 1 / 8 + 1 / 16 + 1 / 32]
    assert spikes.mean_burst_size(burstiness) == pytest.approx(by_hand)
    assert np.bincount(train.unit) / 5000 == pytest.approx(by_hand, rel=0.03)
    assert (train.time_s % 1).max() < 0.035


def test_the_refractory_period_holds_within_a_unit_only():
    train = spikes.Train(np.array([1, 0, 0, 0]), np.array([1.0005, 1.001, 1.0, 2.0]))
    unit, time_s = spikes.refractory(train)
    assert (unit.tolist(), time_s.tolist()) == ([0, 1, 0], [1.0, 1.0005, 2.0])


def test_wander_is_smooth_with_unit_variance():
    values = wander(np.random.default_rng(0), np.arange(0, 5000, 0.05), 1.0)
    assert values.std() == pytest.approx(1, abs=0.04)
    assert np.corrcoef(values[:-1], values[1:])[0, 1] > 0.99
    assert abs(np.corrcoef(values[:-40], values[40:])[0, 1]) < 0.05


@pytest.mark.parametrize("size", [0, 1, 7, 100])
def test_labels_come_within_one_of_their_share(size):
    labels = allot(np.random.default_rng(size), {"a": 0.25, "b": 0, "c": 0.6}, "d", size).tolist()
    for label, share in zip("abcd", [0.25, 0, 0.6, 0.15], strict=True):
        assert abs(labels.count(label) - share * size) < max(share > 0, 1e-9)
