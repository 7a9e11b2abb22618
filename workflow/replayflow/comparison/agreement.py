"""How far two protocols find the same events and judge them alike."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replayflow import intervals

MATCHED_RATE = 0.05


def distinct_events(events: pd.DataFrame) -> pd.DataFrame:
    """One row per event, in order of time; it is significant if it is under any template."""
    verdicts = events.groupby(["start_s", "stop_s"])[["significant", "significant_strict"]].any()
    return verdicts.reset_index()


def agreement(first: pd.DataFrame, second: pd.DataFrame) -> dict[str, Any]:
    """Overlap of two sets of distinct events, and the verdicts on those that overlap.

    Each event of the first set is paired with the one of the second that it overlaps most.
    """
    a, b = intervals.from_table(first), intervals.from_table(second)
    shared = intervals.overlaps(a, b)
    partner = [
        np.argmax(np.minimum(stop, b[:, 1]) - np.maximum(start, b[:, 0]))
        for start, stop in a[shared]
    ]
    row = {
        "n_first": len(a),
        "n_second": len(b),
        "first_in_second": _mean(shared),
        "second_in_first": _mean(intervals.overlaps(b, a)),
        "n_pairs": len(partner),
    }
    for column, prefix in (("significant", ""), ("significant_strict", "strict_")):
        x, y = first[column].to_numpy(bool)[shared], second[column].to_numpy(bool)[partner]
        row |= {
            f"{prefix}both": int(sum(x & y)),
            f"{prefix}first_only": int(sum(x & ~y)),
            f"{prefix}second_only": int(sum(~x & y)),
            f"{prefix}kappa": cohens_kappa(x, y),
        }
    return row


def cohens_kappa(x: np.ndarray, y: np.ndarray) -> float:
    """Agreement of two sets of verdicts: 0 by chance, 1 if complete; NaN if neither varies."""
    by_chance = _mean(x) * _mean(y) + _mean(~x) * _mean(~y)
    return (_mean(x == y) - by_chance) / (1 - by_chance) if by_chance < 1 else np.nan


def share_at_matched_rate(p_values: ArrayLike, control: ArrayLike) -> float:
    """The share of events that pass the level of p at which `MATCHED_RATE` of the control does.

    Shuffles make p discrete, so events at that very level count in the proportion that gives
    the control exactly this rate. An undefined p never passes.
    """
    data, control = (np.nan_to_num(np.asarray(p, float), nan=np.inf) for p in (p_values, control))
    if not len(data) or not len(control):
        return np.nan
    level = np.quantile(control, MATCHED_RATE, method="inverted_cdf")
    if np.isinf(level):
        return np.nan
    part = (MATCHED_RATE - np.mean(control < level)) / np.mean(control == level)
    return float(np.mean(data < level) + part * np.mean(data == level))


def _mean(values: np.ndarray) -> float:
    return float(values.mean()) if len(values) else np.nan
