"""Input errors gathered from independent checks, so that the user sees all of them at once."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

from replayflow.errors import InputError, InputErrors

P = ParamSpec("P")
T = TypeVar("T")


class Problems:
    def __init__(self) -> None:
        self._errors: dict[str, InputError] = {}

    def add(self, error: InputError) -> None:
        self._errors.setdefault(str(error), error)

    def attempt(self, step: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | None:
        """The step's result, or None if it found a problem."""
        try:
            return step(*args, **kwargs)
        except InputError as error:
            self.add(error)
            return None

    def raise_any(self) -> None:
        if self._errors:
            raise InputErrors(self._errors.values())
