"""Views of the sessions' tables that the statistics, findings and figures share."""

from itertools import pairwise

import pandas as pd

from replayflow.errors import Unavailable
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.drieu2018.names import BASELINE, IN_RIPPLES, sleep_after

SESSION = ["animal", "session"]
# Columns of a table of verdicts, and what their means are called.
SHARES = {
    "significant": "share",
    "significant_strict": "strict_share",
    "control": "control_share",
    "control_strict": "control_strict_share",
}
BIAS_KINDS = ("within travel", "travel with sleep after", "travel with baseline", "between travels")


def conditions(study: Study) -> list[str]:
    """In the order in which they first occur."""
    return list(study.table("travels")["condition"].unique())


def present(study: Study, table: pd.DataFrame, order: list[str] | None = None) -> list[str]:
    """The conditions that have rows in a table; those of `order`, if they are not the travels'."""
    names = set(table["condition"])
    return [name for name in order or conditions(study) if name in names]


def sleep_periods(study: Study) -> list[str]:
    return [BASELINE, *map(sleep_after, conditions(study))]


def condition_pairs(study: Study) -> list[tuple[str, str]]:
    """Conditions that follow each other in a session, then each session's first and last."""
    sessions = [
        list(own) for _, own in study.table("travels").groupby(SESSION, sort=False)["condition"]
    ]
    pairs = [pair for own in sessions for pair in pairwise(own)]
    return list(dict.fromkeys(pairs + [(own[0], own[-1]) for own in sessions if len(own) > 2]))


def require(table: pd.DataFrame, reason: str) -> pd.DataFrame:
    if table.empty:
        raise Unavailable(reason)
    return table


def of_analysis(study: Study, name: str, analysis: str) -> pd.DataFrame:
    table = study.table(name)
    return require(table[table["analysis"] == analysis], f"no session has results for {analysis}")


def theta_slopes(study: Study, analysis: str, alpha: float) -> pd.DataFrame:
    """The cycles with a significant score, whichever way they slope."""
    cycles = of_analysis(study, "cycle_scores", analysis)
    return require(cycles[cycles["p_value"] <= alpha], "no theta cycle has a significant score")


def precessing(study: Study) -> pd.DataFrame:
    cells = study.table("precession")
    cells = require(cells[cells["significant"]], "no cell precesses significantly")
    return cells.assign(range_deg=cells["slope_deg_field"].abs())


def events(study: Study, analysis: str, direction: int = 0) -> pd.DataFrame:
    """Replay events with their control's verdicts. With a direction, only that slope passes."""
    keys, verdicts = [*SESSION, "epoch", "template", "event"], ["significant", "significant_strict"]
    data, control = study.table("events"), study.table("control_events")
    for table in (data, control) if direction else ():
        table[verdicts] = table[verdicts].mul(table["slope_cm_s"] * direction > 0, axis=0)
    means = control.groupby(keys)[verdicts].mean().set_axis(["control", "control_strict"], axis=1)
    data = data.join(means, on=keys)
    if analysis == IN_RIPPLES:
        return require(data[data["in_ripple"]], "no candidate event is known to lie in a ripple")
    return data


def after_travel(table: pd.DataFrame) -> pd.DataFrame:
    return require(table[table["role"] == "POST"], "no sleep after a travel has candidate events")


def replay_slopes(study: Study, analysis: str, passed: str = "significant") -> pd.DataFrame:
    table = after_travel(events(study, analysis))
    table = require(table[table[passed]], "no replay event is significant")
    return table.assign(speed_cm_s=table["slope_cm_s"].abs())


def shares(verdicts: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """One row per session, condition and further keys."""
    grouped = verdicts.groupby([*SESSION, "condition", *keys], sort=False)
    found = grouped[list(SHARES)].mean().rename(columns=SHARES)
    return found.assign(n=grouped.size()).reset_index()


def bias(study: Study, name: str, kind: str) -> pd.DataFrame:
    """The rows of a table of `period` and `other` for one of `BIAS_KINDS`, with a `condition`."""
    names, table = conditions(study), study.table(name)
    wanted = {
        "within travel": {(c, c): c for c in names},
        "travel with sleep after": {(c, sleep_after(c)): c for c in names},
        "travel with baseline": {(BASELINE, c): c for c in names},
        "between travels": {(a, b): f"{a} – {b}" for a, b in condition_pairs(study)},
    }[kind]
    labels = pd.DataFrame(
        [(*pair, c) for pair, c in wanted.items()], columns=["period", "other", "condition"]
    )
    if kind == "travel with baseline" and name == "sequence_bias":  # a row for each theta cycle
        labels = labels.rename(columns={"period": "other", "other": "period"})
    return require(
        labels.astype(str).merge(table), f"there are no pairs of sequences {_PAIRS[kind]}"
    )


_PAIRS = dict(
    zip(
        BIAS_KINDS,
        (
            "in a travel",
            "in a travel and the sleep after",
            "in a travel and baseline",
            "in two travels",
        ),
        strict=True,
    )
)
