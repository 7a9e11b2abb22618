"""The paper's claims, as tests on a study."""

import math
from functools import partial

import numpy as np
import pandas as pd

from replayflow.errors import Unavailable
from replayflow.protocols.common.findings import Claim, Observed, judge, per_animal
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.protocols.farooq2019.study import tables
from replayflow.stats import samples
from replayflow.stats.bootstrap import Effect, mean_effect, paired_effect
from replayflow.stats.outcome import format_p

Ages = tuple[float, float]
ADULT = (math.inf, math.inf)


def judge_claims(study: Study, parameters: Parameters) -> pd.DataFrame:
    def above_chance(ages: Ages, column: str, roles: tuple[str, ...]) -> Claim:
        return Claim(
            partial(_share_above_chance, ages, column, roles, parameters),
            partial(_strict_share_above_control, ages, column, roles),
            "strict share minus that of the control",
        )

    def plastic(ages: Ages) -> Claim:
        return Claim(
            partial(_post_above_pre, ages, parameters),
            partial(_strict_gain, ages),
            "strict share above the control, POST minus PRE",
        )

    claims = {
        "adult_preplay": above_chance(ADULT, "significant", ("PRE",)),
        "adult_plasticity": plastic(ADULT),
        "early_stationary_frames": above_chance((15, 16), "stationary", tables.SLEEPS),
        "preplay_before_plasticity": above_chance((19, 22), "significant", ("PRE",)),
        "plasticity_at_p23": plastic((23, 24)),
    }
    return judge(study, claims)


def _frames(study: Study, name: str, ages: Ages, roles: tuple[str, ...]) -> pd.DataFrame:
    events = tables.first_runs(study, name)
    events = events[np.floor(events["age_days"]).between(*ages) & events["role"].isin(roles)]
    if events.empty:
        who = "adult" if ages == ADULT else f"animal of P{ages[0]}-{ages[1]}"
        raise Unavailable(f"no {who} has {' or '.join(roles)} frames")
    return events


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
    return Observed(
        f"{shares.mean():.1%} of frames, control {control:.1%}; "
        f"{found.test} against {chance:.0%}, {format_p(found.p_value)}, n = {found.n}",
        shares.mean() > chance and found.p_value < parameters.statistics.alpha,
    )


def _post_above_pre(ages: Ages, parameters: Parameters, study: Study) -> Observed:
    """The paired test of the group's shares; with one animal, the paper's rank-sum of scores."""
    post, pre = (_frames(study, "events", ages, (role,)) for role in ("POST", "PRE"))
    shares = tables.side_by_side(pd.concat([post, pre]), "significant", ("POST", "PRE")).dropna()
    if shares["animal"].nunique() > 1:
        found = samples.paired_t(shares["POST"], shares["PRE"])
        higher = found.statistic > 0
    else:
        found = samples.rank_sum(post["sequence_score"], pre["sequence_score"])
        higher = post["sequence_score"].median() > pre["sequence_score"].median()
    return Observed(
        f"{shares['POST'].mean():.1%} in POST, {shares['PRE'].mean():.1%} in PRE; "
        f"{found.test}, {format_p(found.p_value)}, n = {found.n}",
        higher and found.p_value < parameters.statistics.alpha,
    )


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


def _strict_gain(ages: Ages, study: Study, rng: np.random.Generator) -> Effect:
    post, pre = (_excess(study, ages, "significant", (role,)) for role in ("POST", "PRE"))
    return paired_effect(list(post.values()), [pre.get(animal, []) for animal in post], rng)
