"""The paper's claims, as tests on a study."""

import math
from functools import partial

import numpy as np
import pandas as pd

from replayflow.errors import Unavailable
from replayflow.protocols.common.findings import Claim, Observed, judge, per_animal
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.protocols.farooq2019.study import awake, surrogates, tables, theta
from replayflow.stats import samples
from replayflow.stats.bootstrap import Effect, group_effect, mean_effect, paired_effect
from replayflow.stats.outcome import Outcome, format_p

Ages = tuple[float, float]
ADULT = (math.inf, math.inf)


def judge_claims(study: Study, parameters: Parameters) -> pd.DataFrame:
    def above_chance(ages: Ages, column: str, roles: tuple[str, ...]) -> Claim:
        return Claim(
            partial(_share_above_chance, ages, column, roles, parameters),
            partial(_strict_share_above_control, ages, column, roles),
            "strict share minus that of the control",
        )

    def above_pre(ages: Ages, role: str) -> Claim:
        return Claim(
            partial(_above_pre, ages, role, parameters),
            partial(_strict_gain, ages, role),
            f"strict share above the control, {role} minus PRE",
        )

    def sweeping(ages: Ages) -> Claim:
        return Claim(
            partial(_ratio_above_shuffles, ages, parameters),
            lambda study, rng: mean_effect(_ratio_excess(study, ages), rng),
            "quadrant ratio minus that of the control",
        )

    claims = {
        "adult_theta_sequences": sweeping(ADULT),
        "adult_preplay": above_chance(ADULT, "significant", ("PRE",)),
        "adult_awake_replay": above_pre(ADULT, "awake"),
        "adult_plasticity": above_pre(ADULT, "POST"),
        "early_stationary_frames": above_chance((15, 16), "stationary", tables.SLEEPS),
        "early_bias_to_current_location": Claim(
            partial(_biased, (15, 16), parameters),
            partial(_strict_bias, (15, 16), parameters),
            "share of frames near the animal minus that with its positions permuted",
        ),
        "above_poisson_at_p17": Claim(
            partial(_above_poisson, (17, 18), parameters),
            partial(_correlation_above_control, (17, 18)),
            "absolute weighted correlation minus that of the control",
        ),
        "preplay_before_plasticity": above_chance((19, 22), "significant", ("PRE",)),
        "theta_sequences_at_p23": sweeping((23, 24)),
        "theta_sequences_emerge_late": Claim(
            partial(_ratio_grows, (23, 24), (15, 22), parameters),
            lambda study, rng: group_effect(
                _ratio_excess(study, (23, 24)), _ratio_excess(study, (15, 22)), rng
            ),
            "quadrant ratio above the control, P23-24 minus P15-22",
        ),
        "awake_replay_at_p23": above_pre((23, 24), "awake"),
        "plasticity_at_p23": above_pre((23, 24), "POST"),
    }
    return judge(study, claims)


def _aged(table: pd.DataFrame, ages: Ages, what: str) -> pd.DataFrame:
    if (rows := table[np.floor(table["age_days"]).between(*ages)]).empty:
        who = "adult" if ages == ADULT else f"animal of P{ages[0]}-{ages[1]}"
        raise Unavailable(f"no {who} has {what}")
    return rows


def _frames(study: Study, name: str, ages: Ages, roles: tuple[str, ...]) -> pd.DataFrame:
    events = tables.first_runs(study, name)
    return _aged(events[events["role"].isin(roles)], ages, f"{' or '.join(roles)} frames")


def _observed(text: str, found: Outcome, higher: bool, parameters: Parameters) -> Observed:
    return Observed(
        f"{text}; {found.test}, {format_p(found.p_value)}, n = {found.n}",
        higher and found.p_value < parameters.statistics.alpha,
    )


def _share_above_chance(
    ages: Ages, column: str, roles: tuple[str, ...], parameters: Parameters, study: Study
) -> Observed:
    """The group's t-test; with one animal, the paper's binomial test for single animals."""
    events, chance = _frames(study, "events", ages, roles), parameters.sequences.alpha
    shares = events.groupby(["animal", "session", "template"])[column].mean()
    if events["animal"].nunique() > 1:
        found = samples.t_against(shares, chance)
    else:
        found = samples.binomial(events[column].sum(), len(events), chance)
    control = _frames(study, "control_events", ages, roles)[column].mean()
    text = f"{shares.mean():.1%} of frames against {chance:.0%}, control {control:.1%}"
    return _observed(text, found, shares.mean() > chance, parameters)


def _above_pre(ages: Ages, role: str, parameters: Parameters, study: Study) -> Observed:
    """The paired test of the group's shares; with one animal, the paper's rank-sum of scores."""
    later, pre = (_frames(study, "events", ages, (name,)) for name in (role, "PRE"))
    shares = tables.side_by_side(pd.concat([later, pre]), "significant", (role, "PRE")).dropna()
    if shares.empty:
        raise Unavailable(f"no session has both PRE and {role} frames")
    if shares["animal"].nunique() > 1:
        found = samples.paired_t(shares[role], shares["PRE"])
        higher = found.statistic > 0
    else:
        later, pre = (rows[rows["animal"].isin(shares["animal"])] for rows in (later, pre))
        found = samples.rank_sum(later["sequence_score"], pre["sequence_score"])
        higher = later["sequence_score"].median() > pre["sequence_score"].median()
    text = f"{role} {shares[role].mean():.1%}, PRE {shares['PRE'].mean():.1%}"
    return _observed(text, found, higher, parameters)


def _excess(study: Study, ages: Ages, column: str, roles: tuple[str, ...]) -> dict[str, np.ndarray]:
    """For each animal and frame, the strict verdict minus the control's."""
    data, control = (
        tables.by_frame(_frames(study, name, ages, roles), f"{column}_strict")
        for name in ("events", "control_events")
    )
    return per_animal((data - control).rename("excess").reset_index(), "excess")


def _strict_share_above_control(
    ages: Ages, column: str, roles: tuple[str, ...], study: Study, rng: np.random.Generator
) -> Effect:
    return mean_effect(list(_excess(study, ages, column, roles).values()), rng)


def _strict_gain(ages: Ages, role: str, study: Study, rng: np.random.Generator) -> Effect:
    later, pre = (_excess(study, ages, "significant", (name,)) for name in (role, "PRE"))
    return paired_effect(list(later.values()), [pre.get(animal, []) for animal in later], rng)


def _above_poisson(ages: Ages, parameters: Parameters, study: Study) -> Observed:
    events = _frames(study, "events", ages, ("PRE",))
    r, null = events["score"].abs().to_numpy(), surrogates.surrogates_of(study, events)
    found = surrogates.surrogates_beaten(r, null, parameters.statistics.alpha)[0]
    return _observed(f"above {found.statistic:.0%} of the surrogates", found, True, parameters)


def _correlation_above_control(ages: Ages, study: Study, rng: np.random.Generator) -> Effect:
    data, control = (
        tables.by_frame(_frames(study, name, ages, ("PRE",)).eval("r = abs(score)"), "r")
        for name in ("events", "control_events")
    )
    return mean_effect(list(per_animal((data - control).reset_index(), "r").values()), rng)


def _biased(ages: Ages, parameters: Parameters, study: Study) -> Observed:
    frames = awake.located_awake(_frames(study, "events", ages, ("awake",)))
    starts = awake.Starts.of(study, frames, parameters.shuffles)
    found = starts.against_histogram(parameters, study.stream.rng("histogram"))
    text = f"{found.statistic:.0%} start within {parameters.statistics.near_cm:g} cm"
    return _observed(text, found, True, parameters)


def _strict_bias(
    ages: Ages, parameters: Parameters, study: Study, rng: np.random.Generator
) -> Effect:
    frames = awake.located_awake(_frames(study, "events", ages, ("awake",)))
    each = (awake.Starts.of(study, own, parameters.shuffles) for _, own in frames.groupby("animal"))
    return mean_effect([starts.excess(parameters.statistics.near_cm) for starts in each], rng)


def _ratios(study: Study, ages: Ages) -> pd.DataFrame:
    ratios = theta.standard_ratios(study).query("day == 1 and run_number == 1")
    return _aged(ratios, ages, "enough theta cycles")


def _ratio_above_shuffles(ages: Ages, parameters: Parameters, study: Study) -> Observed:
    """The group's test against the shuffles' upper percentile; with one animal, its own test."""
    ratios = _ratios(study, ages)
    text = (
        f"quadrant ratio {ratios['ratio'].mean():.3f}, control {ratios['control_ratio'].mean():.3f}"
    )
    if ratios["animal"].nunique() > 1:
        found = samples.paired_t(ratios["ratio"], ratios["shuffled_ratio"], "greater")
        return _observed(text, found, True, parameters)
    run = tables.first_runs(study, "theta_sequences").merge(ratios[["animal", "session"]]).iloc[0]
    found = Outcome("time-bin shuffle", run["n_cycles"], run["score"], run["p_value"])
    return _observed(
        f"{text}, extent {run['extent_cm']:.1f} cm", found, run["significant"], parameters
    )


def _ratio_grows(late: Ages, early: Ages, parameters: Parameters, study: Study) -> Observed:
    older, younger = (_ratios(study, ages)["ratio"] for ages in (late, early))
    found = samples.two_sample_t(older, younger)
    text = f"quadrant ratio {older.mean():.3f} against {younger.mean():.3f} earlier"
    return _observed(text, found, found.statistic > 0, parameters)


def _ratio_excess(study: Study, ages: Ages) -> list[np.ndarray]:
    ratios = _ratios(study, ages).eval("excess = ratio - control_ratio")
    return list(per_animal(ratios, "excess").values())
