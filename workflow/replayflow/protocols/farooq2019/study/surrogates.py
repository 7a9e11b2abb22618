"""Sleep frames against Poisson surrogates with the same rates."""

import numpy as np
import pandas as pd

from replayflow.analysis.significance import p_value
from replayflow.errors import Unavailable
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.protocols.farooq2019.study import tables
from replayflow.protocols.farooq2019.study.ages import AgeTests
from replayflow.protocols.farooq2019.study.plasticity import compare_grids
from replayflow.protocols.farooq2019.study.sleep import DIRECTION
from replayflow.result import Result
from replayflow.stats import samples
from replayflow.stats.outcome import Ledger, Outcome


def compare_correlations(study: Study, parameters: Parameters, result: Result) -> None:
    """Absolute weighted correlations of PRE against each surrogate data set."""
    events = tables.first_runs(study, "events").query("role == 'PRE'")
    if events.empty:
        raise Unavailable("no session has PRE frames")
    ledger, alpha = Ledger(result, "S8"), parameters.statistics.alpha
    surrogates = {
        (row["animal"], row["session"]): found.values
        for row, session in study
        if (found := session.result("surrogates").arrays.get("surrogate_correlation"))
    }
    for group, own in events.groupby("group"):
        sessions = own[["animal", "session"]].drop_duplicates().itertuples(index=False, name=None)
        null = np.concatenate([surrogates[key] for key in sessions])
        real, what = own["score"].abs().to_numpy(), f"PRE correlations against Poisson, {group}"
        ledger.test(what, "surrogate", _most_surrogates_lower, real, null, alpha)
        # The comparisons above share one real data set, so they are not independent trials.
        ledger.test(f"{what} (one test)", "frame and direction", _monte_carlo, real, null)
    means = [
        {"group": own["group"].iloc[0], "animal": key[0], "real": own["score"].abs().mean()}
        | {"poisson": np.nanmean(surrogates[key])}
        for key, own in events.groupby(["animal", "session"])
    ]
    tests = AgeTests(ledger, study.groups, parameters.statistics)
    tests.within(
        "mean PRE correlation against Poisson", pd.DataFrame(means), "real", "poisson", "animal"
    )


def compare_shares(study: Study, parameters: Parameters, result: Result) -> None:
    """The tests of the real frames, on one surrogate data set."""
    events, poisson = (tables.first_runs(study, name) for name in ("events", "poisson_events"))
    # The surrogate takes the control's place, beside the real share.
    shares = tables.shares(events[events["role"] != "awake"], poisson)
    shares = shares.rename(columns={"control_share": "poisson_share"})
    result.tables["poisson_shares"] = shares.drop(columns=["control_strict_share", "excess"])
    ledger = Ledger(result, "S8")
    tests = AgeTests(ledger, study.groups, parameters.statistics)
    for (kind, role), rows in shares.groupby(["kind", "role"]):
        what, chance = f"{role} {kind} share", parameters.sequences.alpha
        tests.within(f"Poisson {what} against chance", rows, "poisson_share", chance, DIRECTION)
        tests.within(f"{what} against Poisson", rows, "share", "poisson_share", DIRECTION)
    compare_grids(study, parameters, ledger, poisson, "median_jump", "Poisson")


def _most_surrogates_lower(real: np.ndarray, null: np.ndarray, alpha: float) -> Outcome:
    """The share of surrogates that a rank-sum test puts below the data, against `alpha`."""
    lower = sum(samples.rank_sum(real, one, "greater").p_value < alpha for one in null.T)
    return samples.binomial(lower, null.shape[1], alpha)


def _monte_carlo(real: np.ndarray, null: np.ndarray) -> Outcome:
    median = np.median(samples.finite(real, 2))
    found = p_value(median, np.nanmedian(null, axis=0))
    return Outcome("Monte Carlo test of the median", len(real), median, found)
