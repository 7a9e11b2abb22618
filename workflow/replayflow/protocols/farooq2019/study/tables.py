"""Views of the sessions' tables that the statistics, findings and figures share."""

import pandas as pd

from replayflow.errors import Unavailable
from replayflow.protocols.common.inputs import Study

SESSION = ["animal", "session", "group", "age_days"]
SLEEPS = ("PRE", "POST")
# The column of `events` that marks each kind of frame.
KINDS = {"trajectory": "significant", "stationary": "stationary"}


def first_runs(study: Study, name: str) -> pd.DataFrame:
    """The rows that belong to the animals' first run on the track: day 1, run 1."""
    table = study.table(name)
    table = table[(table["day"] == 1) & (table["run_number"] == 1)]
    if table.empty:
        raise Unavailable(f"no first run of a day 1 has any {name.replace('_', ' ')}")
    return table


def shares(events: pd.DataFrame, control: pd.DataFrame) -> pd.DataFrame:
    """The paper's sample: one row per session, direction, role and kind of frame."""
    keys, parts = [*SESSION, "role", "template"], []
    for kind, column in KINDS.items():
        both = [column, f"{column}_strict"]
        found = events.groupby(keys)[both].mean().set_axis(["share", "strict_share"], axis=1)
        found[["control_share", "control_strict_share"]] = control.groupby(keys)[both].mean()
        parts.append(found.assign(kind=kind, n_events=events.groupby(keys).size()).reset_index())
    table = pd.concat(parts, ignore_index=True)
    return table.assign(excess=table["share"] - table["control_share"])


def by_animal(table: pd.DataFrame) -> pd.DataFrame:
    """Each animal's mean of every number, within its group."""
    return table.groupby(["animal", "group"], as_index=False).mean(numeric_only=True)


def by_frame(events: pd.DataFrame, column: str) -> pd.Series:
    """One value per frame: the mean over its templates, so that it is not counted twice."""
    return events.groupby(["animal", "session", "role", "epoch", "event"])[column].mean()


def side_by_side(table: pd.DataFrame, column: str, roles: tuple[str, ...]) -> pd.DataFrame:
    """`column` for each role, in one row per session and direction."""
    wide = table.pivot_table(column, [*SESSION, "template"], "role")
    if missing := [role for role in roles if role not in wide]:
        raise Unavailable(f"no session has {missing[0]} frames")
    return wide[list(roles)].reset_index()
