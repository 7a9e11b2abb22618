"""The paper's claims, as tests on a study."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from replayflow.errors import Unavailable
from replayflow.protocols.common.findings import Claim, Observed, judge, per_animal
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.muessig2019.parameters import Parameters
from replayflow.protocols.muessig2019.study import reactivation, tables
from replayflow.protocols.muessig2019.study.levels import correlation
from replayflow.result import Result
from replayflow.stats import correlations, samples
from replayflow.stats.bootstrap import Effect, mean_effect, slope_effect
from replayflow.stats.outcome import Outcome, format_p

_WEANING_DAY = 21
Rng = np.random.Generator


def judge_claims(study: Study, parameters: Parameters, computed: Result) -> pd.DataFrame:
    def trend(x: str, y: str, held: Sequence[str] = ()) -> partial[Observed]:
        return partial(_rises, x, y, held, parameters)

    claims = {
        "early_reactivation": Claim(
            partial(_reactivation, parameters), _strict_reactivation, "r in POST minus r in PRE"
        ),
        "plasticity_threshold_falls": Claim(
            partial(_threshold_falls, computed),
            _strict_threshold,
            "fall of each session's threshold, in theta cycles per day",
        ),
        "early_significant_events": Claim(
            partial(_early_events, parameters),
            _strict_early_events,
            "strict share minus that of the control",
        ),
        "early_events_stationary": Claim(
            partial(_early_stationary, parameters),
            _strict_stationary,
            "strict share of stationary events, minus those of moving events and of the control",
        ),
        "replay_distance_grows": Claim(
            trend("age_days", "distance_cm"),
            partial(_strict_replay, "distance_cm"),
            "distance of strictly significant events, in cm per day",
        ),
        "replay_speed_grows": Claim(
            trend("age_days", "speed_cm_s"),
            partial(_strict_replay, "speed_cm_s"),
            "speed of strictly significant events, in cm/s per day",
        ),
        "theta_sequences_grow": Claim(
            trend("age_days", "theta_score"), _strict_theta, "signed sweep, in cm per day"
        ),
        "theta_and_replay_go_together": Claim(
            trend("theta_score", "distance_cm", ["age_days"]),
            _strict_coupling,
            "distance of strictly significant events per cm of signed sweep, at a given age",
        ),
    }
    return judge(study, claims)


def _unweaned(table: pd.DataFrame) -> pd.DataFrame:
    if (young := table[table["age_days"] < _WEANING_DAY]).empty:
        raise Unavailable(f"no animal younger than P{_WEANING_DAY} has the data for it")
    return young


def _observed(text: str, found: Outcome, higher: bool, parameters: Parameters) -> Observed:
    return Observed(
        f"{text}; {found.test}, {format_p(found.p_value)}, n = {found.n}",
        higher and found.p_value < parameters.statistics.alpha,
    )


def _reactivation(parameters: Parameters, study: Study) -> Observed:
    pairs = _unweaned(tables.pairs(study)).dropna(subset="plasticity")
    x, post, pre = (pairs[c] for c in ("field_similarity", "post_correlation", "pre_correlation"))
    found = correlations.fisher_z(x, post, pre)
    text = f"r = {x.corr(post):.2f} in POST, {x.corr(pre):.2f} in PRE"
    return _observed(text, found, found.statistic > 0, parameters)


def _strict_reactivation(study: Study, rng: Rng) -> Effect:
    found = reactivation.session_correlations(_unweaned(tables.pairs(study)), "field_similarity")
    gains = reactivation.both_roles(found).eval("gain = POST - PRE")
    return mean_effect(list(per_animal(gains, "gain").values()), rng)


def _threshold_falls(computed: Result, study: Study) -> Observed:
    """The paper has no test of this: it compares the first significant bins of its groups."""
    curves = computed.table("plasticity").query("cofiring == 'cofiring_cycles'")
    ages = study.sheet.groupby("group")["age_days"].agg(["min", "max"])
    ages = ages.loc[curves["group"].unique()].sort_values(["min", "max"])
    # A user's groups may be genotypes or treatments, whose difference says nothing of age.
    if ages["max"].iloc[0] >= ages["min"].iloc[-1]:
        raise Unavailable("it needs plasticity in two groups whose ages do not overlap")
    first = curves[curves["threshold"]].set_index("group")["edge"].reindex(ages.index)
    listed = (f"{group} {'none' if np.isnan(at) else f'{at:g}'}" for group, at in first.items())
    text = f"shared theta cycles from which plasticity is above zero: {', '.join(listed)}"
    return Observed(text, first.iloc[0] > first.iloc[-1])


def _strict_threshold(study: Study, rng: Rng) -> Effect:
    found = reactivation.session_thresholds(tables.pups(tables.pairs(study)))
    return _per_day(found.assign(fall=-found["threshold"]), "fall", rng)


def _early_post(study: Study) -> pd.DataFrame:
    return _unweaned(tables.verdicts(study).query("role == 'POST'"))


def _early_events(parameters: Parameters, study: Study) -> Observed:
    events = _early_post(study)
    found = samples.binomial(events["significant"].sum(), len(events), parameters.replay.alpha)
    text = f"{found.statistic:.1%} of events, control {events['control_significant'].mean():.1%}"
    return _observed(text, found, True, parameters)


def _strict_early_events(study: Study, rng: Rng) -> Effect:
    events = _early_post(study).eval("excess = significant_strict - control_significant_strict")
    return mean_effect(list(per_animal(events, "excess").values()), rng)


def _early_stationary(parameters: Parameters, study: Study) -> Observed:
    """The paper has no test of this: "predominantly" is read as more than half."""
    still = _unweaned(tables.post_events(study))["kind"] == "stationary"
    found = samples.binomial(still.sum(), len(still), 0.5)
    limit_cm = parameters.replay.stationary_cm
    text = f"{found.statistic:.0%} of significant events cover under {limit_cm:g} cm"
    return _observed(text, found, True, parameters)


def _strict_stationary(study: Study, rng: Rng) -> Effect:
    """Chance fits may all be stationary, so the whole control counts against the claim."""
    events = _early_post(study).eval(
        "lead = significant_strict * (2 * stationary - 1) - control_significant_strict"
    )
    return mean_effect(list(per_animal(events, "lead").values()), rng)


def _rises(x: str, y: str, held: Sequence[str], parameters: Parameters, study: Study) -> Observed:
    means = tables.session_means(study, parameters.statistics.short_event_s)
    found = correlation(means, x, y, held)
    text = f"r = {found.statistic:.2f}, r² = {found.statistic**2:.2f}"
    return _observed(text, found, found.statistic > 0, parameters)


def _per_day(table: pd.DataFrame, column: str, rng: Rng) -> Effect:
    """The slope over the animals' ages. An animal recorded on several days has their mean."""
    young = tables.pups(table.dropna(subset=column))
    ages = young.groupby("animal")["age_days"].mean()
    return slope_effect(ages, list(per_animal(young, column).values()), rng)


def _strict_replay(column: str, study: Study, rng: Rng) -> Effect:
    return _per_day(tables.post_events(study, "significant_strict"), column, rng)


def _strict_theta(study: Study, rng: Rng) -> Effect:
    return _per_day(study.table("theta_sequences"), "slope_cm", rng)


def _strict_coupling(study: Study, rng: Rng) -> Effect:
    sweeps = study.table("theta_sequences").groupby(["animal", "session"])["slope_cm"].mean()
    events = tables.pups(tables.post_events(study, "significant_strict"))
    events = events.join(sweeps, on=["animal", "session"]).dropna(subset="slope_cm")
    means = events.groupby("animal")[["slope_cm", "distance_cm", "age_days"]].mean()
    sweep, distance, age = means.to_numpy().T
    found = correlations.partial(sweep, distance, age)
    by_age = distance - correlations.residuals(distance, age[None])
    left = [
        own - at for own, at in zip(per_animal(events, "distance_cm").values(), by_age, strict=True)
    ]
    # The slope's own test would not know of the degree of freedom that age has taken.
    one_sided = found.p_value / 2 if found.statistic > 0 else 1 - found.p_value / 2
    effect = slope_effect(correlations.residuals(sweep, age[None]), left, rng)
    return effect._replace(p_value=one_sided)
