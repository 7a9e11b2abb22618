"""Names that the statistics and the figures share."""

TASKS = {"treadmill": "treadmill", "alternation": "alternation", "linear_track": "linear track"}
TIMESCALES = {"trial": "across trials", "session": "across sessions"}


def comparison(what: str, task: str, timescale: str = "", unit: str = "") -> str:
    """The name of a row of `statistics`."""
    name = ", ".join(filter(None, [what, TIMESCALES.get(timescale), TASKS[task]]))
    return f"{name} ({unit})" if unit else name
