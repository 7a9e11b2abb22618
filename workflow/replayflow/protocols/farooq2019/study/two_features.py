"""Correlation and jump distance together against shuffles, and how jumps grow with a frame."""

import numpy as np
import pandas as pd

from replayflow.errors import Unavailable
from replayflow.protocols.common.matrices import matrix_rows
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.protocols.farooq2019.study import tables
from replayflow.protocols.farooq2019.study.ages import AgeTests
from replayflow.stats import grids
from replayflow.stats.outcome import Outcome


def marked_cell(parameters: Parameters) -> tuple[int, int]:
    """The place in the grid of the limits that stand for a clear, smooth trajectory."""
    limits, p = parameters.sequences, parameters.statistics
    return (
        int(abs(np.subtract(limits.correlation_thresholds, p.marked_correlation)).argmin()),
        int(abs(np.subtract(limits.max_jump_thresholds, p.marked_jump)).argmin()),
    )


def compare_with_shuffles(tests: AgeTests) -> None:
    listed = tests.study.table("passing_grids")
    listed["row"] = listed.groupby(["animal", "session"]).cumcount()
    listed["counts"] = [
        tests.study.session(row.animal, row.session).result("frames").array("passing")[row.row]
        for row in listed.itertuples()
    ]
    x, y = marked_cell(tests.parameters)
    listed["gain"] = [counts[0, x, y] - counts[1:, x, y].mean() for counts in listed["counts"]]
    listed["gain"] /= listed["n_events"]
    if (first := listed.query("day == 1 and run_number == 1")).empty:
        raise Unavailable("no first run of a day 1 has any frames")
    for (source, role), rows in first.groupby(["source", "role"]):
        what = f"{role} {source} against shuffles"
        tests.within(
            f"{what}, share within the marked limits", rows, "gain", 0, "animal", "greater"
        )
        for group, own in tests.groups(rows):
            counts = np.sum(list(own["counts"]), axis=0)
            grid = grids.compare_with_shuffles(counts[0], counts[1:])
            cells = matrix_rows(grid.p_value, group=group, role=role, source=source)
            tests.result.append(
                "shuffle_grids", cells.assign(corrected=grid.corrected_p_value.ravel())
            )
            n, marked = own["n_events"].sum(), (grid.z[x, y], grid.p_value[x, y])
            best = np.fmax.reduce(grid.z, None), np.fmin.reduce(grid.corrected_p_value, None)
            for name, found in (("marked limits", marked), ("best of the grid", best)):
                comparison = f"{what}, {name}, {group}"
                tests.ledger.test(
                    comparison, "frame and direction", Outcome, "Monte Carlo, one-sided", n, *found
                )


def jump_samples(
    groups: list[str], events: pd.DataFrame, shuffled: pd.DataFrame
) -> dict[str, tuple[pd.DataFrame, str]]:
    """The rows and column of each comparison with frame length, in the oldest group."""
    events, shuffled = tables.asleep(events), tables.asleep(shuffled)
    oldest = events.groupby("group")["age_days"].mean().reindex(groups[::-1]).idxmax()
    events, shuffled = (table[table["group"] == oldest] for table in (events, shuffled))
    found = {f"shuffled {jump}": (shuffled, jump) for jump in ("max_jump", "median_jump")}
    for role, own in events.groupby("role"):
        found |= {f"{role} {jump}": (own, jump) for jump in ("max_jump", "normalised_max_jump")}
    return {name.replace("_", " "): sample for name, sample in found.items()}


def compare_jumps(tests: AgeTests) -> None:
    both = (tables.first_runs(tests.study, name) for name in ("events", "shuffled_jumps"))
    for name, (rows, column) in jump_samples(tests.study.groups, *both).items():
        tests.correlation(
            f"{name} with frame length", rows, "n_bins", column, "frame and direction"
        )
