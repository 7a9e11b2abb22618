"""Simulated imaging sessions for tests."""

from replayflow.simulate.imaging.session import simulate
from replayflow.simulate.imaging.settings import Settings
from replayflow.streams import Stream

LINEAR_TRACK = {"task": "linear_track", "trials": 5, "trial_s": 60}
ALTERNATION = {"task": "alternation", "trials": 12, "track_cm": 30, "speed_cm_s": 10}


def imaging_session(animal="mouse", session="s1", **settings):
    """A `Simulated` from settings written as in a cohort file."""
    return simulate(Settings(**settings), Stream((0, animal)), Stream((0, animal, session)))


def imaging_cohort(sessions, **settings):
    """A cohort from (animal, session, the session's own settings)."""
    rows = [{"animal": a, "session": s, "age": "adult", "settings": own} for a, s, own in sessions]
    return {"simulator": "imaging", "settings": settings, "sessions": rows}
