import re

import numpy as np
import pandas as pd
import pytest

from replayflow import intervals
from replayflow.errors import InputError
from replayflow.recording import geometry
from tests.support.sessions import noted, plain_session, shuttle_cm

RUN_S = np.arange(20.5, 59.5, 0.05)


@pytest.fixture
def plain():
    return plain_session()


def during(plain, start_s, stop_s):
    return plain.tables["position"]["time"].between(start_s, stop_s, "left")


def travel(plain, path, distance_cm, noise_cm=0.0):
    """Put the run on a path: `distance_cm` of time says how far along it the animal is."""
    table, path, rows = (
        plain.tables["position"].astype(float),
        np.array(path),
        during(plain, 20, 60),
    )
    along = distance_cm(table.loc[rows, "time"].to_numpy())
    arcs = np.r_[0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))]
    xy = np.column_stack([np.interp(along, arcs, axis) for axis in path.T])
    table.loc[rows, ["x", "y"]] = xy + np.random.default_rng(0).normal(0, noise_cm, xy.shape)
    plain.tables["position"] = table


def linear(recording, time_s=RUN_S):
    return recording.position.linear_at(time_s, recording.track)


def speed(recording, time_s):
    return recording.position.at(recording.position.speed_cm_s, time_s)


def turned(path, degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array(path) @ [[cos, sin], [-sin, cos]] + 200


@pytest.mark.parametrize("degrees", [0, 30, -45, 90])
def test_a_tilted_track_is_found(plain, tmp_path, degrees):
    travel(plain, turned([[0, 0], [100, 0]], degrees), shuttle_cm, 0.3)
    recording = plain.read(tmp_path)
    assert recording.track.shape == "linear"
    np.testing.assert_allclose(linear(recording), shuttle_cm(RUN_S), atol=1.5)
    position = recording.position
    assert position.at(position.velocity_cm_s, [22, 27]) == pytest.approx([25, -25], abs=0.5)
    assert np.isnan(linear(recording, [10, 70])).all()


def test_a_bent_track_follows_its_path_and_is_refused_without(plain, tmp_path):
    travel(plain, path := [[0, 0], [0, 120], [60, 120], [60, 0]], lambda t: 3 * shuttle_cm(t))
    plain.settings["track"] = {"shape": "linear", "path": path}
    np.testing.assert_allclose(linear(plain.read(tmp_path)), 3 * shuttle_cm(RUN_S), atol=1e-6)
    del plain.settings["track"]["path"]
    plain.settings["track"]["max_offset_cm"] = 10
    with pytest.raises(InputError, match=r"off the linear track.*track\.path"):
        plain.read(tmp_path)


@pytest.mark.parametrize("straight_cm", [0, 150])
@pytest.mark.parametrize("sense", [1, -1])
def test_a_loop_is_found_from_the_runs(plain, tmp_path, straight_cm, sense):
    angle = np.linspace(-np.pi / 2, np.pi / 2, 100)
    end = np.column_stack([straight_cm / 2 + 40 * np.cos(angle), 40 * np.sin(angle)])
    length_cm = 2 * straight_cm + 80 * np.pi
    travel(plain, turned([*end, *-end, end[0]], 20), lambda t: sense * 60 * t % length_cm, 0.5)
    recording = plain.read(tmp_path)
    track = recording.track
    assert (track.shape, track.length_cm) == ("circular", pytest.approx(length_cm, rel=0.01))
    turns = (linear(recording) / track.length_cm - sense * 60 * RUN_S / length_cm) % 1
    assert np.ptp(np.unwrap(turns, period=1)) * length_cm < 5
    velocity = recording.position.at(recording.position.velocity_cm_s, RUN_S)
    np.testing.assert_allclose(velocity, sense * 60, atol=3)


def test_a_square_is_linearised_by_angle(plain, tmp_path):
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]])
    by_hand = geometry.project_by_angle(
        np.array([[0, -0.5], [0.8, 0.4], [-2, 2], [-0.1, 0]]), corners
    )
    np.testing.assert_allclose(by_hand * 8, [1, 3.5, 6, 7])
    travel(plain, turned(27 * corners, 10), lambda t: 27 * t % 216)
    plain.settings["track"] = {"shape": "square", "length_cm": 250}
    recording = plain.read(tmp_path)
    assert abs(recording.track.offset_cm(linear(recording), RUN_S / 8 * 250)).max() < 1


def test_an_open_field_is_recognised_and_can_share_a_session_with_a_track(plain, tmp_path):
    table, rows = plain.tables["position"].astype(float), during(plain, 60, 80)
    table.loc[rows, ["x", "y"]] = 40 + 30 * np.sin(np.outer(table["time"][rows], [1.3, 2.1]))
    plain.tables["position"] = table
    plain.tables["epochs"]["kind"] = ["sleep", "sleep", "run"]
    assert plain.read(tmp_path).track.shape == "open"
    plain.tables["epochs"][["kind", "shape"]] = [["sleep", ""], ["run", ""], ["run", "Open"]]
    recording = plain.read(tmp_path)
    assert [run.name for run in recording.require_track_runs()] == ["run"]
    np.testing.assert_allclose(linear(recording), shuttle_cm(RUN_S), atol=1e-6)
    assert np.isnan(linear(recording, RUN_S + 40)).all()


def test_the_length_of_a_track_that_no_run_uses_does_not_scale_an_open_field(plain, tmp_path):
    plain.tables["epochs"]["shape"] = np.where(plain.tables["epochs"]["kind"] == "run", "open", "")
    plain.settings["track"] = {"shape": "square", "length_cm": 1000}
    x_cm = plain.read(tmp_path).position.xy_cm[:, 0]
    assert np.nanmax(x_cm) == pytest.approx(plain.tables["position"]["x"].max(), rel=0.05)


def test_linear_position_is_kept_to_trials_and_to_the_track(plain, tmp_path):
    plain.tables["trials"] = pd.DataFrame({"start": [20], "stop": [40], "type": "a"})
    plain.tables["position"].loc[during(plain, 31, 33), "y"] = 50
    assert np.isfinite(linear(plain.read(tmp_path), [25, 32, 35, 45])).tolist() == [
        True,
        False,
        True,
        False,
    ]


def test_x_alone_keeps_its_origin_and_its_true_zeros(plain, tmp_path):
    time_s = plain.tables["position"]["time"]
    plain.tables["position"] = pd.DataFrame({"time": time_s, "x": shuttle_cm(time_s)})
    plain.settings["track"] = {"length_cm": 110}
    np.testing.assert_allclose(linear(plain.read(tmp_path)), shuttle_cm(RUN_S), atol=1e-9)


@pytest.mark.parametrize("lost", [np.nan, -1, 0, None])
def test_short_gaps_are_bridged_and_long_ones_left_out(plain, tmp_path, lost):
    gaps = during(plain, 21, 21.3) | during(plain, 31, 33)
    if lost is None:
        plain.tables["position"] = plain.tables["position"][~gaps]
    else:
        plain.tables["position"].loc[gaps, ["x", "y"]] = lost
    recording = plain.read(tmp_path)
    np.testing.assert_allclose(linear(recording, [21.2, 32, 33.5]), [30, np.nan, 87.5])
    np.testing.assert_allclose(speed(recording, [21.2, 30.95, 32]), [25, 25, np.nan], atol=0.1)
    assert not intervals.contains(recording.position.when(recording.position.speed_cm_s >= 0), 32)
    assert any(re.match(r"5\.[01]% of 'run' has no position", note) for note in recording.notes)


@pytest.mark.parametrize("fault", ["frozen", "blank", "absent"])
def test_sleep_without_live_tracking_is_still(plain, tmp_path, fault):
    table, asleep = plain.tables["position"], ~during(plain, 20, 60)
    table.loc[asleep, ["x", "y"]] = 500 if fault == "frozen" else np.nan
    plain.tables["position"] = table[~asleep] if fault == "absent" else table
    plain.tables["epochs"].loc[2, "stop"] = 100
    recording = plain.read(tmp_path)
    still = recording.position.when(recording.position.speed_cm_s == 0)
    assert intervals.total(intervals.intersect(still, [[0, 20], [60, 100]])) == pytest.approx(
        60, abs=0.1
    )
    assert noted(recording, "frozen or absent for 100% of 'pre'")


def test_jitter_and_glitches_do_not_wake_a_sleeping_animal(plain, tmp_path):
    table, rng = plain.tables["position"].astype(float), np.random.default_rng(1)
    table[["x", "y"]] += rng.normal(0, 0.3, (len(table), 2))
    table.loc[100:700:100, "x"] += [8, 15, 60, 200, -12, 30, 9]
    table["time"] += rng.uniform(0, 0.02, len(table))
    plain.tables["position"] = table
    assert speed(plain.read(tmp_path), np.arange(1, 19, 0.02)).max() < 1
    plain.settings["position"]["smoothing_s"] = 0.03
    assert speed(plain.read(tmp_path), np.arange(1, 19, 0.02)).max() > 2


def test_repeated_and_unsorted_timestamps_change_nothing_but_the_notes(plain, tmp_path):
    clean = plain.read(tmp_path)
    for name in ("position", "spikes"):
        table = plain.tables[name]
        plain.tables[name] = pd.concat([table, table[:7]]).sample(frac=1, random_state=0)
    recording = plain.read(tmp_path)
    np.testing.assert_equal(vars(recording.position), vars(clean.position))
    np.testing.assert_equal(vars(recording.spikes), vars(clean.spikes))
    for words in (
        "samples left out for a repeated or missing timestamp: 7",
        "Spikes left out for a repeated or missing timestamp: 7",
        "timestamps were out of order",
        "Spike times were",
    ):
        assert noted(recording, words)


@pytest.mark.parametrize(
    ("per_cm", "settings"),
    [
        (3, {"track": {"length_cm": 100}}),
        (0.01, {"position": {"cm_per_unit": 100}}),
        (3, {"track": {"length_cm": 100}, "position": {"cm_per_unit": [1 / 3, 1]}}),
    ],
)
def test_pixels_and_metres_are_scaled(plain, tmp_path, per_cm, settings):
    plain.tables["position"][["x", "y"]] *= per_cm
    plain.settings = settings
    recording = plain.read(tmp_path)
    np.testing.assert_allclose(linear(recording), shuttle_cm(RUN_S), atol=1e-6)
    assert speed(recording, 22) == pytest.approx(25)


@pytest.mark.parametrize(
    ("per_cm", "settings", "unit"),
    [
        (0.01, {}, "probably metres"),
        (12, {}, "pixels or millimetres"),
        (1, {"track": {"length_cm": 1}}, "probably metres"),
        (3, {"track": {"length_cm": 100}, "position": {"cm_per_unit": 1}}, "in pixels"),
        (0.01, {"track": {"length_cm": 100}, "position": {"cm_per_unit": 1}}, "in metres"),
    ],
)
def test_an_implausible_scale_names_the_likely_unit(plain, tmp_path, per_cm, settings, unit):
    plain.tables["position"][["x", "y"]] *= per_cm
    plain.settings = settings
    with pytest.raises(InputError, match=unit):
        plain.read(tmp_path)


@pytest.mark.parametrize("as_written", [lambda a: a, np.degrees, lambda a: 90 - np.degrees(a)])
def test_heading_ends_in_radians_facing_forward(plain, tmp_path, as_written):
    angle = np.linspace(0, 2 * np.pi, 200)
    travel(
        plain,
        100 + 40 * np.column_stack([np.cos(angle), np.sin(angle)]),
        lambda t: 40 * (t % (2 * np.pi)),
    )
    heading = (plain.tables["position"]["time"].to_numpy() + np.pi / 2) % (2 * np.pi)
    plain.tables["position"]["heading"] = as_written(heading)
    found = plain.read(tmp_path).position.heading_rad[: len(heading)]
    assert np.cos(found - heading).min() > 0.999


def test_an_animal_that_never_moves_or_is_never_seen_is_no_error(plain, tmp_path):
    plain.tables["position"][["x", "y"]] = 5
    assert plain.read(tmp_path).track.shape == "open"
    plain.tables["position"][["x", "y"]] = -1
    assert plain.read(tmp_path).position is None
