"""The paper's claims, as tests on a study."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from replayflow.errors import Unavailable
from replayflow.protocols.common.findings import Claim, Observed, judge, per_animal
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.drieu2018.names import REPLAY, THETA
from replayflow.protocols.drieu2018.parameters import Parameters
from replayflow.protocols.drieu2018.study import views
from replayflow.stats import samples
from replayflow.stats.bootstrap import Effect, mean_effect, paired_effect
from replayflow.stats.outcome import Outcome, format_p

# Rows with `animal`, `condition` and `value`. Truth values are compared as proportions.
Measure = Callable[[Study], pd.DataFrame]


def judge_claims(study: Study, parameters: Parameters) -> pd.DataFrame:
    def above_passive(published: Measure, strict: Measure, effect: str) -> Claim:
        return Claim(
            partial(_above_passive, published, parameters),
            partial(_strictly_above_passive, strict, parameters),
            f"{effect}, active minus passive",
        )

    def cells(study: Study) -> pd.DataFrame:
        return study.table("precession")

    def cycles(study: Study) -> pd.DataFrame:
        return views.of_analysis(study, "cycle_scores", THETA)

    def post(study: Study) -> pd.DataFrame:
        return views.after_travel(views.events(study, REPLAY))

    quadrant = _column(cycles, "quadrant_score")
    theta_slopes = partial(views.theta_slopes, analysis=THETA, alpha=parameters.trajectories.alpha)
    replay_slopes = partial(views.replay_slopes, analysis=REPLAY)
    within, with_sleep = (
        _column(partial(views.bias, name="sequence_bias", kind=kind), "correlation")
        for kind in views.BIAS_KINDS[:2]
    )
    claims = {
        "precession_degraded": above_passive(
            _column(cells, "significant"), _excess(cells), "strict share of cells above the control"
        ),
        "theta_sequences_degraded": above_passive(quadrant, quadrant, "quadrant score"),
        "theta_slopes_steeper": above_passive(
            _column(theta_slopes, "slope"),
            _column(cycles, "slope"),
            "slope of all cycles (cm/cycle)",
        ),
        "theta_self_consistency": above_passive(within, within, "bias correlation"),
        "replay_after_active": Claim(
            partial(_above_baseline, parameters),
            partial(_strictly_above_baseline, parameters),
            "strict share above the control, sleep after active travel minus baseline",
        ),
        "replay_degraded": above_passive(
            _column(post, "significant"), _excess(post), "strict share above the control"
        ),
        "replay_slopes_steeper": above_passive(
            _column(replay_slopes, "speed_cm_s"),
            _column(partial(replay_slopes, passed="significant_strict"), "speed_cm_s"),
            "absolute slope of strictly significant events (cm/s)",
        ),
        "forward_replay": Claim(
            partial(_more_forward, parameters),
            partial(_strictly_more_forward, parameters),
            "strict share after active travel, forward minus reverse",
        ),
        "theta_replay_correlation": above_passive(with_sleep, with_sleep, "bias correlation"),
    }
    return judge(study, claims)


def _column(rows: Measure, column: str) -> Measure:
    return lambda study: rows(study).assign(value=lambda table: table[column])


def _excess(rows: Measure) -> Measure:
    return lambda study: _with_excess(rows(study))


def _with_excess(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(value=table["significant_strict"].astype(float) - table["control_strict"])


def _of_kind(table: pd.DataFrame, parameters: Parameters, passive: bool) -> pd.DataFrame:
    """Active conditions are those that are not passive."""
    names = [
        c for c in table["condition"].unique() if parameters.conditions.is_passive(c) == passive
    ]
    if not names:
        kind = "passive" if passive else "active"
        raise Unavailable(
            f"no {kind} condition has values; conditions.passive says which are passive"
        )
    return table[table["condition"].isin(names)]


def _compare(first: pd.Series, second: pd.Series) -> tuple[Outcome, bool]:
    """The paper's test, and whether the first is the higher."""
    if first.dtype == bool:
        found = samples.two_proportions(first.sum(), len(first), second.sum(), len(second))
        if np.isnan(found.p_value):
            raise Unavailable("all events have the same verdict")
        return found, found.statistic > 0
    found = samples.rank_sum(first, second)
    return found, found.statistic > first.count() * second.count() / 2


def _typical(values: pd.Series) -> str:
    return (
        f"{values.mean():.1%}" if values.dtype == bool else f"median {round(values.median(), 3):g}"
    )


def _above_passive(measure: Measure, parameters: Parameters, study: Study) -> Observed:
    """Every active condition must exceed every passive one; rank sums with Bonferroni's factor."""
    table = measure(study)
    active, passive = (
        dict(list(_of_kind(table, parameters, kind).groupby("condition", sort=False)["value"]))
        for kind in (False, True)
    )
    found = [_compare(a, b) for a, b in product(active.values(), passive.values())]
    n = len(active) + len(passive)
    factor = 1 if table["value"].dtype == bool else n * (n - 1) // 2
    worst = min(factor * max(outcome.p_value for outcome, _ in found), 1)
    typical = ", ".join(f"{name} {_typical(values)}" for name, values in (active | passive).items())
    return Observed(
        f"{typical}; {found[0][0].test}, largest {format_p(worst)}, n = {table['value'].count()}",
        all(higher for _, higher in found) and worst < parameters.statistics.alpha,
    )


def _strictly_above_passive(
    measure: Measure, parameters: Parameters, study: Study, rng: np.random.Generator
) -> Effect:
    table = measure(study)
    return _difference(_of_kind(table, parameters, False), _of_kind(table, parameters, True), rng)


def _difference(first: pd.DataFrame, second: pd.DataFrame, rng: np.random.Generator) -> Effect:
    a, b = per_animal(first, "value"), per_animal(second, "value")
    return paired_effect(list(a.values()), [b.get(animal, []) for animal in a], rng)


def _around_active(study: Study, parameters: Parameters) -> tuple[pd.DataFrame, pd.DataFrame]:
    events = _of_kind(views.events(study, REPLAY), parameters, passive=False)
    pre = views.require(events[events["role"] == "PRE"], "no session has baseline events")
    post, keys = views.after_travel(events), [*views.SESSION, "condition"]
    both = post[keys].drop_duplicates().merge(pre[keys].drop_duplicates())
    views.require(both, "no session has events both before and after active travel")
    return post.merge(both), pre.merge(both)


def _above_baseline(parameters: Parameters, study: Study) -> Observed:
    post, pre = _around_active(study, parameters)
    found, higher = _compare(post["significant"], pre["significant"])
    return Observed(
        f"{post['significant'].mean():.1%} after, {pre['significant'].mean():.1%} in baseline, "
        f"control {post['control'].mean():.1%}; "
        f"{found.test}, {format_p(found.p_value)}, n = {found.n}",
        higher and found.p_value < parameters.statistics.alpha,
    )


def _strictly_above_baseline(
    parameters: Parameters, study: Study, rng: np.random.Generator
) -> Effect:
    post, pre = _around_active(study, parameters)
    return _difference(_with_excess(post), _with_excess(pre), rng)


def _after_active(study: Study, parameters: Parameters) -> pd.DataFrame:
    return _of_kind(views.after_travel(views.events(study, REPLAY)), parameters, passive=False)


def _more_forward(parameters: Parameters, study: Study) -> Observed:
    slopes = _after_active(study, parameters).query("significant")["slope_cm_s"]
    forward, reverse = (slopes > 0).sum(), (slopes < 0).sum()
    found = samples.binomial(forward, forward + reverse, 0.5, "two-sided")
    return Observed(
        f"{forward} forward and {reverse} reverse events; {found.test}, {format_p(found.p_value)}",
        forward > reverse and found.p_value < parameters.statistics.alpha,
    )


def _strictly_more_forward(
    parameters: Parameters, study: Study, rng: np.random.Generator
) -> Effect:
    events = _after_active(study, parameters)
    signed = events.assign(value=np.sign(events["slope_cm_s"]) * events["significant_strict"])
    return mean_effect(list(per_animal(signed, "value").values()), rng)
