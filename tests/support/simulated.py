"""Simulated sessions for tests."""

from replayflow.simulate.place.session import simulate
from replayflow.simulate.place.settings import Settings
from replayflow.streams import Stream


def place_session(animal="rat", session="day1", **settings):
    """A `Simulated` from settings written as in a cohort file."""
    return simulate(Settings(**settings), Stream((0, animal)), Stream((0, animal, session)))


def epoch(name, kind, duration_s, **more):
    return {"name": name, "kind": kind, "duration_s": duration_s, **more}


def spike_times(simulated):
    """Each unit's spike times, by name."""
    spikes = simulated.tables["spikes"]
    return {unit: rows.to_numpy() for unit, rows in spikes.groupby("unit")["time"]}


def bouts(simulated, *states):
    """The true start and stop of each bout of these states."""
    table = simulated.truth.table("states")
    return table.loc[table["state"].isin(states), ["start_s", "stop_s"]].to_numpy()
