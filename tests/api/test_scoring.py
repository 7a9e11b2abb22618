import numpy as np
import pytest

from replayflow import InputError, score_events

CENTRES = np.linspace(2, 98, 25)
MAPS = 15 * np.exp(-0.5 * ((np.arange(0.5, 100) - CENTRES[:, None]) / 5) ** 2)


def test_direction_and_place_are_recovered():
    trains = [
        [c / 500, 1.2 - c / 500, *(np.arange(2.01, 2.2, 0.02) if 52 < c < 68 else [])]
        for c in CENTRES
    ]
    found = score_events(trains, MAPS, [[0, 0.2], [1, 1.2], [2, 2.2]], 100)
    assert found["kind"].tolist() == ["trajectory", "trajectory", "stationary"]
    assert np.sign(found["line_displacement_cm"]).tolist() == [1, -1, 0]
    assert found["line_start_cm"][2] == pytest.approx(60, abs=2)


def test_poisson_events_pass_by_chance_whatever_else_is_scored():
    rng = np.random.default_rng(0)
    trains = [rng.uniform(0, 80, 400) for _ in CENTRES]
    events = np.arange(400)[:, None] * 0.2 + [0, 0.2]
    found = score_events(trains, MAPS, events, 100, shuffles=100)
    assert 0.01 < found["significant"].mean() < 0.075
    assert (
        score_events(trains, MAPS, events[7:8], 100, shuffles=100)["p_value"][0]
        == found["p_value"][7]
    )


def test_empty_and_brief_events_have_no_score():
    found = score_events([[]] * 25, MAPS, [[0, 0.2], [1, 1.001]], 100)
    assert found["score"].isna().all()
    assert not found["significant"].any()
    assert score_events([[]] * 25, MAPS, [], 100).empty


@pytest.mark.parametrize(
    ("maps", "events", "argument"),
    [(MAPS.T, [[0, 1]], "rate_maps"), (MAPS, [[0, 200]], "events"), (MAPS, [0, 1, 2], "events")],
)
def test_a_wrong_argument_is_named(maps, events, argument):
    with pytest.raises(InputError, match=argument):
        score_events([[]] * 25, maps, events, 100)
