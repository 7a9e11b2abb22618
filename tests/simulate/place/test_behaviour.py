import numpy as np
import pytest

from replayflow.intervals import contains
from tests.support.simulated import bouts, epoch, place_session


def run(open_field=False, **settings):
    epochs = [epoch("run", "run", 400, open_field=open_field)]
    return place_session(epochs=epochs, lfp={"channels": 0}, cells={"pyramidal": 2}, **settings)


def velocity(simulated):
    """Times and complex velocity, over 0.2 s, from the tracked position."""
    position = simulated.tables["position"]
    time_s, z = position["time"].to_numpy(), (position["x"] + 1j * position["y"]).to_numpy()
    return time_s[3:-3], (z[6:] - z[:-6]) / (time_s[6:] - time_s[:-6])


def turns(simulated):
    """Steps around the middle of a loop, in laps."""
    x, y = (simulated.tables["position"][axis].to_numpy() for axis in "xy")
    angle = np.arctan2(y - np.ptp(y) / 2, x - np.ptp(x) / 2)
    return np.diff(np.unwrap(angle)[::10]) / (2 * np.pi)


def test_a_linear_track_is_run_from_end_to_end_with_some_stops_between():
    simulated = run(track={"length_cm": 150}, behaviour={"speed_cm_s": 40, "mid_pause_share": 0.4})
    position, (time_s, moves) = simulated.tables["position"], velocity(simulated)
    assert np.median(abs(moves)[abs(moves) > 5]) == pytest.approx(40, rel=0.15)
    assert np.median(abs(moves)[contains(bouts(simulated, "stopped"), time_s)]) < 1.5
    stops_cm = np.interp(bouts(simulated, "stopped").mean(axis=1), position["time"], position["x"])
    at_end = abs(stops_cm - 75) > 74
    assert abs(np.diff(stops_cm[at_end])) == pytest.approx(150, abs=1)
    assert np.sum(~at_end) / np.sum(at_end) == pytest.approx(0.4, abs=0.15)
    error_cm = position["x"] - simulated.truth.array("position_cm")
    assert error_cm.std() == pytest.approx(0.1, rel=0.05)


def test_the_head_points_along_the_run_and_turns_in_sweeps_alone():
    simulated = run()
    position, (_, moves) = simulated.tables["position"], velocity(simulated)
    heading = np.radians(position["heading"].to_numpy())
    assert np.cos(heading[3:-3] - np.angle(moves))[abs(moves) > 15].mean() > 0.97
    stops = simulated.truth.table("states").query("state == 'stopped' and stop_s - start_s > 1")
    middle = np.searchsorted(position["time"], (stops["start_s"] + stops["stop_s"]) / 2)
    assert (abs(np.sin(heading[middle])) > 0.7).tolist() == stops["head_sweep"].tolist()
    assert stops["head_sweep"].mean() == pytest.approx(0.25, abs=0.15)


def test_the_obround_is_run_one_way_at_a_steady_speed_with_two_stops():
    steady = {"speed_cm_s": 48, "speed_variation": 0}
    simulated = run(track={"shape": "circular", "length_cm": 600}, behaviour=steady)
    speed, laps = abs(velocity(simulated)[1]), turns(simulated)
    assert np.percentile(speed[speed > 5], [20, 95]) == pytest.approx(48, rel=0.04)
    assert laps.min() > -0.002
    assert speed[speed > 5].sum() / 30 / laps.sum() == pytest.approx(600, rel=0.02)
    assert len(bouts(simulated, "stopped")) == pytest.approx(2 * laps.sum(), abs=2)


def test_the_square_is_run_both_ways_along_its_sides():
    simulated = run(track={"shape": "square", "length_cm": 250})
    xy, laps = simulated.tables["position"][["x", "y"]], turns(simulated)
    assert abs(xy - 31.25).max(axis=1).to_numpy() == pytest.approx(31.25, abs=0.6)
    assert laps[laps > 0].sum() == pytest.approx(-laps[laps < 0].sum(), rel=0.15)


def test_foraging_covers_the_open_field():
    position = run(open_field=True).tables["position"]
    visits, *_ = np.histogram2d(position["x"], position["y"], 10, [[-0.6, 63.1]] * 2)
    assert visits.sum() == len(position)
    assert visits.min() > 0
