"""A unit of work, as plain data."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from replayflow.pipeline.digest import code_digest


@dataclass(frozen=True)
class Job:
    """A call of `pipeline.jobs.<kind>.run`. It is out of date when its `order` changes."""

    kind: str
    label: str
    inputs: list[Path]
    outputs: list[Path]
    arguments: dict[str, Any]
    modules: Sequence[str] = ()  # those that the job loads by name
    size_mb: float = 0.0  # of the recordings that it works on
    shuffles: int = 0
    stamp: str = ""  # of anything else on which its result depends

    @property
    def order(self) -> dict[str, Any]:
        code = code_digest(f"replayflow.pipeline.jobs.{self.kind}", *self.modules)
        stamps = {"code": code, "stamp": self.stamp}
        return {"kind": self.kind, "label": self.label, "arguments": self.arguments} | stamps

    def memory_mb(self, attempt: int) -> int:
        """LFP is read in pieces, so memory stops growing with the recording."""
        return attempt * round(min(1000 + 10 * self.size_mb, 2000))

    def minutes(self, attempt: int) -> int:
        """Reading costs in proportion to size; shuffling to the spikes, a small part of it."""
        shuffling = self.shuffles / 500 * min(self.size_mb, 100) / 10
        return attempt * math.ceil(5 + self.size_mb / 500 + shuffling)
