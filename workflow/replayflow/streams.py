"""Random streams that depend on what is computed, never on the order of the work."""

import hashlib
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Stream:
    """A named source of randomness, such as (seed, animal, session, stage)."""

    key: tuple[str | int, ...]

    def child(self, *names: str | int) -> "Stream":
        return Stream((*self.key, *names))

    def rng(self, *names: str | int) -> np.random.Generator:
        """A generator that the key and `names` fix."""
        text = repr([str(part) for part in (*self.key, *names)])
        digest = hashlib.blake2b(text.encode(), digest_size=16).digest()
        return np.random.default_rng(int.from_bytes(digest, "little"))
