"""What each format's module offers: sources, found by file name and read only when needed."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeVar

from replayflow.errors import InputError
from replayflow.recording.description import Description

Part = Literal["spikes", "units", "features", "position", "lfp", "epochs", "trials", "states"]
T = TypeVar("T")


@dataclass(frozen=True)
class Context:
    """What a reader may consult, and where it leaves its remarks."""

    given: Description
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Source:
    """Files that may hold one part of a session. `read` gives its raw form, or None."""

    part: Part
    files: Sequence[Path]
    read: Callable[[Context], Any]


def named(files: Iterable[Path], pattern: str) -> list[Path]:
    """The files whose whole name matches, in any letter case."""
    return [file for file in files if re.fullmatch(pattern, file.name, re.IGNORECASE)]


def only(files: Iterable[Path], pattern: str) -> Path | None:
    """The one file whose name matches, if there is any."""
    found = named(files, pattern)
    if len(found) > 1:
        problem = f"holds both {found[0].name} and {found[1].name}"
        remedy = "Keep one, or name the file to read under `data` in a session.yaml."
        raise InputError(found[0].parent, problem, remedy)
    return found[0] if found else None
