"""Plasticity: trajectories in POST against those in PRE."""

import numpy as np
import pandas as pd

from replayflow.protocols.common.matrices import matrix_rows
from replayflow.protocols.farooq2019.study import tables
from replayflow.protocols.farooq2019.study.ages import DIRECTION, AgeTests
from replayflow.stats import grids
from replayflow.stats.outcome import Outcome


def compare_sleeps(tests: AgeTests) -> None:
    events, control = tables.frames_and_control(tests.study)
    compare_roles(tests, tables.shares(events, control, ["trajectory"]), "POST", "PRE")
    gains = _score_gains(events).merge(
        _score_gains(control), on=[*tables.SESSION, "template"], suffixes=("", "_control")
    )
    tests.result.tables["score_gains"] = gains[[*tables.SESSION, "gain", "gain_control"]]
    tests.within("sequence score, POST against PRE", gains, "POST", "PRE", DIRECTION)
    tests.within("gain in sequence score against control", gains, "gain", "gain_control", DIRECTION)
    tests.across("gain in sequence score", gains, "gain", DIRECTION)
    compare_grids(tests, events, "median_jump", "data")
    compare_grids(tests.of("S16"), events, "normalised_max_jump", "data")


def compare_roles(tests: AgeTests, shares: pd.DataFrame, first: str, second: str) -> None:
    """Paired tests of each kind of share between two states, as it is and less its control."""
    for kind, rows in shares.groupby("kind"):
        for column, what in (("share", f"{kind} share"), ("excess", f"{kind} share above control")):
            paired = tables.side_by_side(rows, column, (first, second))
            tests.within(f"{what}, {first} against {second}", paired, first, second, DIRECTION)


def _score_gains(events: pd.DataFrame) -> pd.DataFrame:
    paired = tables.side_by_side(events, "sequence_score", tables.SLEEPS)
    return paired.assign(gain=paired["POST"] - paired["PRE"])


def compare_grids(tests: AgeTests, events: pd.DataFrame, jump: str, source: str) -> None:
    """In each group, whether more POST than PRE frames pass each pair of thresholds."""
    p, result = tests.p, tests.result
    for group, own in tests.groups(tables.asleep(events)):
        comparison = f"{jump.replace('_', ' ')} grid of {source}, POST against PRE, {group}"
        with result.attempt(f"{tests.figure}: {comparison}"):
            scores = own["sequence_score"].fillna(-1e9).to_numpy()  # no limit lets every frame in
            passed = grids.passing(
                scores, [-np.inf, *p.score_thresholds], own[jump].to_numpy(), p.jump_thresholds
            )
            frame = own.groupby(tables.FRAME).ngroup().to_numpy()
            grid = grids.compare_shares(
                passed,
                (own["role"] == "POST").to_numpy(),
                frame,
                own.groupby("animal").ngroup().to_numpy(),
                tests.parameters.shuffles,
                tests.study.stream.rng(comparison),
            )
            rows = matrix_rows(grid.p_value, group=group, jump=jump, source=source)
            result.append("plasticity_grids", rows.assign(corrected=grid.corrected_p_value.ravel()))
            best = (np.fmax.reduce(grid.z, None), np.fmin.reduce(grid.corrected_p_value, None))
            name = "largest z of the grid, by permutation"
            tests.ledger.test(comparison, "frame", Outcome, name, frame.max() + 1, *best)
