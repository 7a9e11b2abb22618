"""From hippocampal recordings to the statistics and figures of published sequence analyses.

The names in `__all__` are the whole Python API. Anything else may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"
__all__ = ["SNAKEFILE", "InputError", "StudyResults", "open_study", "score_events"]

if TYPE_CHECKING:
    from replayflow.api.results import StudyResults, open_study
    from replayflow.api.scoring import score_events
    from replayflow.errors import InputError
    from replayflow.locations import SNAKEFILE

_HOMES = {
    "SNAKEFILE": "locations",
    "InputError": "errors",
    "StudyResults": "api.results",
    "open_study": "api.results",
    "score_events": "api.scoring",
}


def __getattr__(name: str) -> Any:
    """Import on first use: every job imports this package, and none needs the API."""
    if name not in _HOMES:
        raise AttributeError(f"module 'replayflow' has no attribute '{name}'")
    return getattr(import_module(f"replayflow.{_HOMES[name]}"), name)
