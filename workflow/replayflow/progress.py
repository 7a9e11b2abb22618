"""Signs of life from long loops."""

import logging
import time
from collections.abc import Collection, Iterator
from typing import TypeVar

T = TypeVar("T")
_EVERY_S = 30.0


def progress(items: Collection[T], what: str) -> Iterator[T]:
    """The items, with a line on the terminal and in the log every half minute."""
    last = time.monotonic()
    for done, item in enumerate(items):
        if time.monotonic() - last >= _EVERY_S:
            last = time.monotonic()
            logging.getLogger("replayflow.progress").info("%s: %d of %d", what, done, len(items))
        yield item
