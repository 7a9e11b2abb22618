"""Views of the sessions' tables that the statistics and the findings share."""

import numpy as np
import pandas as pd

from replayflow.errors import Unavailable
from replayflow.protocols.belchior2018 import names
from replayflow.protocols.belchior2018.names import SESSION, TEMPLATE
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.common.shares import three_shares
from replayflow.result import stack


def by_animal(table: pd.DataFrame) -> pd.DataFrame:
    return table.groupby("animal").mean(numeric_only=True)


def pyramidal_cells(study: Study) -> pd.DataFrame:
    """The rows of `time_cells` for the pyramidal cells that have any rate in the delays."""
    cells = study.table("time_cells").query("cell_type == 'pyramidal' and peak_hz > 0")
    if cells.empty:
        raise Unavailable("no pyramidal cell fires in a delay")
    return cells


def cell_shares(study: Study) -> pd.DataFrame:
    """The share of time cells in each session and trial type."""
    shares = pyramidal_cells(study).groupby([*SESSION, "trial_type"], as_index=False, sort=False)
    return shares.agg(
        share=("time_cell", "mean"),
        strict_share=("time_cell_strict", "mean"),
        control_share=("control", "mean"),
        control_strict_share=("control_strict", "mean"),
    )


def candidates(study: Study) -> pd.DataFrame:
    try:
        return study.table("events")
    except Unavailable:
        raise Unavailable("no session has enough reactivation candidates") from None


def reactivations(study: Study, verdict: str = "significant") -> pd.DataFrame:
    events = candidates(study)
    if not events[verdict].any():
        raise Unavailable("no candidate is a reactivation")
    return events[events[verdict]]


def incidence(study: Study) -> pd.DataFrame:
    """For each session and template, its shares and the median share of its shuffles."""
    events, control = candidates(study), study.table("control_events").groupby(TEMPLATE)
    shuffled = study.table("shuffled_shares").groupby(TEMPLATE)["share"].median()
    return pd.DataFrame(
        dict(zip([*SESSION, "trial_type"], key, strict=True))
        | three_shares(own, control.get_group(key))
        | {"shuffled_share": shuffled[key]}
        | {f"n_{way}": (own["direction"] == way).sum() for way in names.DIRECTIONS}
        for key, own in events.groupby(TEMPLATE, sort=False)
    )


def session_incidence(study: Study) -> pd.DataFrame:
    """A session with several templates counts once, with their mean."""
    return incidence(study).groupby(SESSION, as_index=False, sort=False).mean(numeric_only=True)


def by_part_of_session(study: Study, events: pd.DataFrame, n_parts: int) -> pd.DataFrame:
    """Events per trial in equal parts of each session's trials, scaled to add up to one."""
    parts = []
    for (animal, name), own in events[events["trial"] > 0].groupby(SESSION, sort=False):
        n_trials = len(study.session(animal, name).recording.trials)  # type: ignore[arg-type]
        per_trial = pd.Series(np.bincount(own["trial"] - 1, minlength=n_trials))
        rate = per_trial.groupby(np.arange(n_trials) * n_parts // n_trials).mean()
        found = {"part": (rate.index + 0.5) / n_parts, "share": rate.to_numpy() / rate.sum()}
        parts.append(pd.DataFrame({"animal": animal, "session": name} | found))
    if not parts:
        raise Unavailable("no reactivation follows a delay")
    return stack(parts)


def session_slopes(parts: pd.DataFrame) -> pd.DataFrame:
    slopes = parts.groupby(SESSION).apply(lambda own: np.polyfit(own["part"], own["share"], 1)[0])
    return slopes.rename("slope").reset_index()


def responses(study: Study, signal: str) -> np.ndarray:
    """The z-scores around all reactivations, shape (cells x reactivations, lags)."""
    reactivations(study)
    results = (session.result("responses") for session in study.sessions)
    curves = [
        result.array("response_z")[result.tables["responses"]["signal"] == signal]
        for result in results
        if len(result.tables.get("responses", ()))
    ]
    if not sum(map(len, curves)):
        raise Unavailable(f"no session with reactivations has {signal}")
    return np.vstack(curves)


def rises(study: Study, signal: str, selection: str) -> pd.DataFrame:
    """Each session's mean z at the events, less its mean at the first and last lag."""
    candidates(study)
    curves = study.table("mean_responses")
    curves = curves[(curves["signal"] == signal) & (curves["selection"] == selection)]
    if curves.empty:
        raise Unavailable(f"no session has {signal} around {selection}")
    wide = curves.pivot(index=SESSION, columns="lag_s", values="z")
    before, at, after = moments(wide.to_numpy())
    return wide.index.to_frame(index=False).assign(rise=at - (before + after) / 2)


def specificity(study: Study) -> pd.DataFrame:
    """In all bursts, each session's rise of time cells less that of not-time cells."""
    timed, other = (rises(study, role, names.BURSTS).set_index(SESSION) for role in names.ROLES[:2])
    return (timed - other).reset_index()


def moments(curves: np.ndarray) -> np.ndarray:
    """Curves (rows, lags) before, at and after their event, shape (3, rows)."""
    return curves[:, [0, curves.shape[1] // 2, -1]].T
