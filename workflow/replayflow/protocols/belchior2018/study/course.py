"""The course of reactivations over a session."""

import numpy as np
import pandas as pd

from replayflow import intervals
from replayflow.errors import Unavailable
from replayflow.intervals import Intervals
from replayflow.protocols.belchior2018.names import SESSION
from replayflow.protocols.belchior2018.study import tables
from replayflow.protocols.common.inputs import Study
from replayflow.result import stack


def per_trial(delays: Intervals, bursts: pd.DataFrame, n_parts: int) -> pd.DataFrame:
    """The bursts' summed `weight` per trial, in equal parts of the trials.

    The last trial ends after the median pause between delays. Otherwise a rest at the end of the
    run would count as one trial with very many reactivations.
    """
    n_trials, pause_s = len(delays), np.median(delays[1:, 0] - delays[:-1, 1])
    late = (bursts["trial"] == n_trials) & (bursts["since_delay_s"] > pause_s)
    bursts = bursts[(bursts["trial"] > 0) & ~late]
    sums = pd.Series(np.bincount(bursts["trial"] - 1, bursts["weight"], n_trials))
    rate = sums.groupby(np.arange(n_trials) * n_parts // n_trials).mean()
    return pd.DataFrame({"part": (rate.index + 0.5) / n_parts, "per_trial": rate.to_numpy()})


def by_part(study: Study, bursts: pd.DataFrame, n_parts: int) -> pd.DataFrame:
    parts = []
    for (animal, name), own in bursts.groupby(SESSION, sort=False):
        delays = intervals.from_table(study.session(animal, name).recording.trials)
        parts.append(per_trial(delays, own, n_parts).assign(animal=animal, session=name))
    return stack(parts)


def reactivation_shares(study: Study, n_parts: int) -> pd.DataFrame:
    """Reactivations per trial in each part, scaled to add up to one in a session."""
    bursts = tables.reactivations(study).drop_duplicates([*SESSION, "event"])
    parts = by_part(study, bursts.assign(weight=1), n_parts)
    total = parts.groupby(SESSION)["per_trial"].transform("sum")
    if not total.any():
        raise Unavailable("no reactivation follows a delay")
    return parts.assign(share=parts["per_trial"] / total)[total > 0]


def slopes(parts: pd.DataFrame, column: str) -> pd.DataFrame:
    found = parts.groupby(SESSION).apply(lambda own: np.polyfit(own["part"], own[column], 1)[0])
    return found.rename("slope").reset_index()
