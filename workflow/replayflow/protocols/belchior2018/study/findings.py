"""The paper's claims, as tests on a study."""

from functools import partial

import numpy as np
import pandas as pd

from replayflow.protocols.belchior2018 import names
from replayflow.protocols.belchior2018.parameters import Parameters
from replayflow.protocols.belchior2018.study import course, tables
from replayflow.protocols.common.findings import Claim, Observed, judge, per_animal
from replayflow.protocols.common.inputs import Study
from replayflow.stats import samples
from replayflow.stats.bootstrap import Effect, mean_effect
from replayflow.stats.outcome import Outcome, format_p

_EXCESS = "strict share minus that of the control"


def judge_claims(study: Study, parameters: Parameters) -> pd.DataFrame:
    alpha, chance = parameters.statistics.alpha, parameters.sequences.alpha
    n_parts = parameters.statistics.trial_bins

    def directed(sign: int) -> Claim:
        published = partial(_share_above_chance, sign, chance / 2, alpha)
        return Claim(published, partial(_strict_excess, (sign,)), _EXCESS)

    def rising(signal: str) -> Claim:
        measure = "rise in z at strict reactivations"
        return Claim(partial(_rise, signal, alpha), partial(_strict_rise, signal), measure)

    claims = {
        "time_cells": Claim(partial(_time_cells, parameters), _strict_time_cells, _EXCESS),
        "forward_reactivation": directed(1),
        "reverse_reactivation": directed(-1),
        "spike_shuffle_is_biased": Claim(
            partial(_bias, chance, alpha),
            partial(_strict_bias, chance),
            "share that passes with shuffled templates, minus the test's level",
        ),
        "above_shuffled_templates": Claim(
            partial(_above_shuffles, alpha), partial(_strict_excess, (1, -1)), _EXCESS
        ),
        "growth_within_sessions": Claim(
            partial(_growth, n_parts, alpha),
            partial(_strict_growth, n_parts),
            "change over a session in strict reactivations per trial, minus that of the control",
        ),
        "specific_to_time_cells": Claim(
            partial(_specific, alpha),
            lambda study, rng: _over_animals(tables.specificity(study), "rise", rng),
            "rise in z in all bursts, time cells minus not-time cells",
        ),
        "interneurons_join": rising(names.INTERNEURONS),
        "with_ripples": rising(names.RIPPLE),
    }
    return judge(study, claims)


def _observed(text: str, higher: bool, found: Outcome, alpha: float) -> Observed:
    tested = f"{found.test}, {format_p(found.p_value)}, n = {found.n}"
    return Observed(f"{text}; {tested}", higher and found.p_value < alpha)


def _over_animals(table: pd.DataFrame, column: str, rng: np.random.Generator) -> Effect:
    return mean_effect(list(per_animal(table, column).values()), rng)


def _time_cells(parameters: Parameters, study: Study) -> Observed:
    cells = tables.pyramidal_cells(study)
    found = samples.binomial(cells["time_cell"].sum(), len(cells), parameters.information.alpha)
    share, strict, control = cells[["time_cell", "time_cell_strict", "control"]].mean()
    text = f"{share:.1%} of active pyramidal cells, strict {strict:.1%}, control {control:.1%}"
    return _observed(text, True, found, parameters.statistics.alpha)


def _strict_time_cells(study: Study, rng: np.random.Generator) -> Effect:
    cells = tables.pyramidal_cells(study)
    cells["excess"] = cells["time_cell_strict"].astype(float) - cells["control_strict"]
    return _over_animals(cells, "excess", rng)


def _passed(events: pd.DataFrame, verdict: str, signs: tuple[int, ...]) -> pd.Series:
    return events[verdict] & np.sign(events["score"]).isin(signs)


def _share_above_chance(sign: int, chance: float, alpha: float, study: Study) -> Observed:
    passed = _passed(tables.candidates(study), "significant", (sign,))
    control = _passed(study.table("control_events"), "significant", (sign,))
    found = samples.binomial(passed.sum(), len(passed), chance)
    text = f"{passed.mean():.1%} of candidates, control {control.mean():.1%}, chance {chance:.1%}"
    return _observed(text, True, found, alpha)


def _excess(study: Study, signs: tuple[int, ...]) -> pd.DataFrame:
    """A row per burst, however many templates it met. Its `weight` is strict minus control."""
    keys, events = [*names.SESSION, "event"], tables.candidates(study)
    data, control = (
        table.assign(weight=_passed(table, "significant_strict", signs))
        .groupby(keys)["weight"]
        .mean()
        for table in (events, study.table("control_events"))
    )
    return events.drop_duplicates(keys).join(data - control, keys)


def _strict_excess(signs: tuple[int, ...], study: Study, rng: np.random.Generator) -> Effect:
    return _over_animals(_excess(study, signs), "weight", rng)


def _bias(chance: float, alpha: float, study: Study) -> Observed:
    shuffled = tables.session_incidence(study)["shuffled_share"]
    found = samples.signed_rank(shuffled, chance)
    text = f"{shuffled.mean():.1%} of candidates pass with shuffled templates"
    return _observed(text, shuffled.median() > chance, found, alpha)


def _strict_bias(chance: float, study: Study, rng: np.random.Generator) -> Effect:
    sessions = tables.session_incidence(study)
    return _over_animals(sessions.assign(bias=sessions["control_share"] - chance), "bias", rng)


def _above_shuffles(alpha: float, study: Study) -> Observed:
    sessions = tables.session_incidence(study)
    actual, shuffled = sessions["share"], sessions["shuffled_share"]
    text = f"{actual.mean():.1%} against {shuffled.mean():.1%} with shuffled templates"
    found = samples.signed_rank(actual, shuffled)
    return _observed(text, (actual - shuffled).median() > 0, found, alpha)


def _growth(n_parts: int, alpha: float, study: Study) -> Observed:
    parts = course.reactivation_shares(study, n_parts)
    found = samples.pearson(parts["part"], parts["share"])
    first, *_, last = parts.groupby("part")["share"].mean()
    text = f"{first:.0%} of reactivations in the first of {n_parts} parts, {last:.0%} in the last"
    return _observed(text, found.statistic > 0, found, alpha)


def _strict_growth(n_parts: int, study: Study, rng: np.random.Generator) -> Effect:
    """More bursts bring more false positives, which the control takes away."""
    parts = course.by_part(study, _excess(study, (1, -1)), n_parts)
    return _over_animals(course.slopes(parts, "per_trial"), "slope", rng)


def _rise(signal: str, alpha: float, study: Study) -> Observed:
    """The signal must be higher than both before and after; the weaker test is quoted."""
    before, at, after = tables.moments(tables.responses(study, signal))
    tests = [samples.kolmogorov_smirnov(at, other) for other in (before, after)]
    weaker = max(tests, key=lambda found: found.p_value)
    text = f"{signal}: z = {at.mean():.2f}, {before.mean():.2f} before, {after.mean():.2f} after"
    return _observed(text, at.mean() > max(before.mean(), after.mean()), weaker, alpha)


def _strict_rise(signal: str, study: Study, rng: np.random.Generator) -> Effect:
    return _over_animals(tables.rises(study, signal, names.STRICT), "rise", rng)


def _specific(alpha: float, study: Study) -> Observed:
    timed, other = (_rise(role, alpha, study) for role in (names.TIME, names.NOT_TIME))
    return Observed(f"{timed.text}; {other.text}", timed.supported and not other.supported)
