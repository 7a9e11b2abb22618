"""Which single animals have trajectories above chance, and which have plasticity."""

import pandas as pd

from replayflow.protocols.farooq2019.study import tables
from replayflow.protocols.farooq2019.study.ages import AgeTests
from replayflow.stats import samples
from replayflow.stats.outcome import Outcome

PLASTICITY = "POST > PRE"
_POOLED = "frame and direction"

# As published, on the control, and strictly; each is empty if it could not be tested.
Verdicts = tuple[list[Outcome], list[Outcome], list[Outcome]]


def judge_animals(tests: AgeTests) -> None:
    events, control = tables.frames_and_control(tests.study)
    tests.result.tables["animal_verdicts"] = verdicts(tests, events, control)


def verdicts(tests: AgeTests, events: pd.DataFrame, control: pd.DataFrame) -> pd.DataFrame:
    """One row per animal and `measure`: `significant`, `control` and `strict`."""
    rows, controls = [], control.groupby(["animal", "group"])
    for (animal, group), own in events.groupby(["animal", "group"]):
        data = dict(list(own.groupby("role")))
        null = dict(list(controls.get_group((animal, group)).groupby("role")))
        found = {
            role: _trajectories(tests, f"{role} trajectories of {animal}", data[role], null[role])
            for role in data
        }
        if all(role in data for role in tables.SLEEPS):
            found[PLASTICITY] = _plasticity(tests, f"sequence score of {animal}", data, null)
        for measure, outcomes in found.items():
            passed, false, strict = (
                any(o.p_value < tests.p.alpha for o in some) for some in outcomes
            )
            if outcomes[0]:
                rows.append((animal, group, measure, passed, false, passed and strict))
    return pd.DataFrame(
        rows, columns=["animal", "group", "measure", "significant", "control", "strict"]
    )


def _trajectories(
    tests: AgeTests, what: str, events: pd.DataFrame, control: pd.DataFrame
) -> Verdicts:
    def against_chance(name: str, passed: pd.Series) -> list[Outcome]:
        chance = tests.parameters.sequences.alpha
        return tests.ledger.test(name, _POOLED, samples.binomial, passed.sum(), len(passed), chance)

    data, null = (tables.by_frame(table, "significant_strict") for table in (events, control))
    return (
        against_chance(f"{what} against chance", events["significant"]),
        against_chance(
            f"control {what} against chance", control.query("repeat == 0")["significant"]
        ),
        tests.ledger.test(
            f"strict {what} against control", "frame", samples.paired_t, data, null, "greater"
        ),
    )


def _plasticity(
    tests: AgeTests, what: str, data: dict[str, pd.DataFrame], null: dict[str, pd.DataFrame]
) -> Verdicts:
    def rising(name: str, unit: str, scores: list[pd.Series]) -> list[Outcome]:
        """The two-sided test counts for nothing if it is PRE that has the higher ranks."""
        pre, post = scores
        found = tests.ledger.test(f"{name}, POST against PRE", unit, samples.rank_sum, post, pre)
        even = pre.count() * post.count() / 2
        return [o if o.statistic > even else o._replace(p_value=1.0) for o in found]

    score = "sequence_score"
    above_control = [
        tables.by_frame(data[role], score) - tables.by_frame(null[role], score)
        for role in tables.SLEEPS
    ]
    return (
        rising(what, _POOLED, [data[role][score] for role in tables.SLEEPS]),
        rising(
            f"control {what}", _POOLED, [null[r].query("repeat == 0")[score] for r in tables.SLEEPS]
        ),
        rising(f"{what} above control", "frame", above_control),
    )
