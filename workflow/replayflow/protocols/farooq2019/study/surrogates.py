"""Sleep frames against Poisson surrogates with the same rates."""

import numpy as np
import pandas as pd

from replayflow.analysis.significance import p_value
from replayflow.errors import Unavailable
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.farooq2019.study import tables
from replayflow.protocols.farooq2019.study.ages import DIRECTION, AgeTests
from replayflow.protocols.farooq2019.study.plasticity import compare_grids
from replayflow.stats import samples
from replayflow.stats.outcome import Outcome


def compare_correlations(tests: AgeTests) -> None:
    """Absolute weighted correlations of PRE against each surrogate data set, and the control.

    Surrogates lack the bursts of real cells, so the control, which has no order, may beat them too.
    """
    events, control = (
        table.query("role == 'PRE'").assign(r=lambda rows: rows["score"].abs())
        for table in tables.frames_and_control(tests.study)
    )
    if events.empty:
        raise Unavailable("no session has PRE frames")
    for group, own in tests.groups(events):
        null, permuted = surrogates_of(tests.study, own), control[control["group"] == group]
        for source, rows in (("PRE", own), ("control", permuted[permuted["repeat"] == 0])):
            what, r = f"{source} correlations against Poisson, {group}", rows["r"].to_numpy()
            tests.ledger.test(what, "surrogate", surrogates_beaten, r, null, tests.p.alpha)
            # The comparisons above share one real data set, so they are not independent trials.
            tests.ledger.test(f"{what} (one test)", "frame and direction", _monte_carlo, r, null)
        first, second = (tables.by_frame(rows, "r") for rows in (own, permuted))
        what = f"PRE correlations against control, {group}"
        tests.ledger.test(what, "frame", samples.signed_rank, first, second, "greater")
    means = pd.DataFrame(
        {
            "data": events.groupby(tables.SESSION)["r"].mean(),
            "control": control.groupby(tables.SESSION)["r"].mean(),
        }
    )
    means["Poisson"] = [
        np.nanmean(surrogates_of(tests.study, own)) for _, own in events.groupby(tables.SESSION)
    ]
    for other in ("Poisson", "control"):
        tests.within(
            f"mean PRE correlation against {other}", means.reset_index(), "data", other, "animal"
        )


def surrogates_of(study: Study, events: pd.DataFrame) -> np.ndarray:
    """Absolute correlations (PRE frames, surrogates) for the sessions of `events`."""
    sessions = events[["animal", "session"]].drop_duplicates().to_numpy()
    results = (study.session(*key).result("controls") for key in sessions)
    return np.concatenate([result.array("surrogate_correlation") for result in results])


def surrogates_beaten(real: np.ndarray, null: np.ndarray, alpha: float) -> list[Outcome]:
    """The shares of surrogates that two-sided rank-sum tests put below, then above, the data."""
    found = [samples.rank_sum(real, one) for one in null.T]
    differs = np.array([outcome.p_value < alpha for outcome in found])
    even = np.isfinite(real).sum() * np.isfinite(null).sum(axis=0) / 2
    lower = np.array([outcome.statistic for outcome in found]) > even
    return [
        samples.binomial((differs & lower).sum(), len(found), alpha),
        samples.binomial((differs & ~lower).sum(), len(found), alpha)._replace(
            detail="Poisson higher"
        ),
    ]


def compare_shares(tests: AgeTests) -> None:
    """The tests of the real frames, on one surrogate data set."""
    events, poisson = (
        tables.first_runs(tests.study, name) for name in ("events", "poisson_events")
    )
    # The surrogate takes the control's place, beside the real share.
    shares = tables.shares(tables.asleep(events), poisson)
    shares = shares.rename(columns={"control_share": "poisson_share"})
    tests.result.tables["poisson_shares"] = shares[
        [*tables.SESSION, "kind", "role", "share", "poisson_share"]
    ]
    for (kind, role), rows in shares.groupby(["kind", "role"]):
        what, chance = f"{role} {kind} share", tests.parameters.sequences.alpha
        tests.within(f"Poisson {what} against chance", rows, "poisson_share", chance, DIRECTION)
        tests.within(f"{what} against Poisson", rows, "share", "poisson_share", DIRECTION)


def compare_sleeps(tests: AgeTests) -> None:
    poisson = tables.first_runs(tests.study, "poisson_events")
    compare_grids(tests, poisson, "median_jump", "Poisson")
    compare_grids(tests.of("S16"), poisson, "normalised_max_jump", "Poisson")


def _monte_carlo(real: np.ndarray, null: np.ndarray) -> Outcome:
    median = np.median(samples.finite(real, 2))
    found = p_value(median, np.nanmedian(null, axis=0))
    return Outcome("Monte Carlo test of the median, one-sided", len(real), median, found)
