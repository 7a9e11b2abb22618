"""Plasticity: trajectories in POST against those in PRE."""

import numpy as np
import pandas as pd

from replayflow.protocols.common.inputs import Study
from replayflow.protocols.common.matrices import matrix_rows
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.protocols.farooq2019.study import tables
from replayflow.protocols.farooq2019.study.ages import AgeTests
from replayflow.protocols.farooq2019.study.sleep import DIRECTION
from replayflow.result import Result
from replayflow.stats import grids, samples
from replayflow.stats.outcome import Ledger, Outcome

_ROLES = ("POST", "PRE")


def compare_sleeps(study: Study, parameters: Parameters, result: Result) -> None:
    events, control = (tables.first_runs(study, name) for name in ("events", "control_events"))
    ledger = Ledger(result, "4")
    tests = AgeTests(ledger, study.groups, parameters.statistics)
    shares = tables.shares(events, control).query("kind == 'trajectory'")
    for column, what in (
        ("share", "trajectory share"),
        ("excess", "trajectory share above control"),
    ):
        paired = tables.side_by_side(shares, column, _ROLES)
        tests.within(f"{what}, POST against PRE", paired, "POST", "PRE", DIRECTION)

    gains = score_gains(events).merge(
        score_gains(control), on=[*tables.SESSION, "template"], suffixes=("", "_control")
    )
    result.tables["score_gains"] = gains
    tests.within("sequence score, POST against PRE", gains, "POST", "PRE", DIRECTION)
    tests.within("gain in sequence score against control", gains, "gain", "gain_control", DIRECTION)
    tests.across("gain in sequence score", gains, "gain", DIRECTION)
    for source, table in (("", events), ("control ", control[control["repeat"] == 0])):
        for animal, own in table.groupby("animal"):
            _test_animal(ledger, f"{source}sequence score of {animal}, POST against PRE", own)
    compare_grids(study, parameters, ledger, events, "median_jump", "data")


def score_gains(events: pd.DataFrame) -> pd.DataFrame:
    paired = tables.side_by_side(events, "sequence_score", _ROLES)
    return paired.assign(gain=paired["POST"] - paired["PRE"])


def compare_grids(
    study: Study,
    parameters: Parameters,
    ledger: Ledger,
    events: pd.DataFrame,
    jump: str,
    source: str,
) -> None:
    """In each group, whether more POST than PRE frames pass each pair of thresholds."""
    p, result = parameters.statistics, ledger.result
    asleep = events[events["role"].isin(_ROLES)]
    for group in (name for name in study.groups if name in set(asleep["group"])):
        own = asleep[asleep["group"] == group]
        comparison = f"{jump.replace('_', ' ')} grid of {source}, POST against PRE, {group}"
        with result.attempt(f"{ledger.figure}: {comparison}"):
            scores = own["sequence_score"].fillna(-1e9).to_numpy()  # no limit lets every frame in
            passed = grids.passing(
                scores, [-np.inf, *p.score_thresholds], own[jump].to_numpy(), p.jump_thresholds
            )
            frame = own.groupby(["animal", "session", "epoch", "event"]).ngroup().to_numpy()
            grid = grids.compare_shares(
                passed,
                (own["role"] == "POST").to_numpy(),
                frame,
                own.groupby("animal").ngroup().to_numpy(),
                parameters.shuffles,
                study.stream.rng(comparison),
            )
            rows = matrix_rows(grid.p_value, group=group, jump=jump, source=source)
            result.append("plasticity_grids", rows.assign(corrected=grid.corrected_p_value.ravel()))
            best = (np.fmax.reduce(grid.z, None), np.fmin.reduce(grid.corrected_p_value, None))
            name = "largest z of the grid, by permutation"
            ledger.test(comparison, "frame", Outcome, name, frame.max() + 1, *best)


def _test_animal(ledger: Ledger, what: str, events: pd.DataFrame) -> None:
    sleeps = [events[events["role"] == role] for role in _ROLES]
    post, pre = (sleep["sequence_score"] for sleep in sleeps)
    ledger.test(what, "frame and direction", samples.rank_sum, post, pre)
    post, pre = (tables.by_frame(sleep, "sequence_score") for sleep in sleeps)
    ledger.test(f"{what} (frames once)", "frame", samples.rank_sum, post, pre)
