"""The two ways in which work stops without being a bug."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path


class InputError(Exception):
    """Something that the user supplied is wrong. Shown without a traceback."""

    def __init__(self, file: Path | str, problem: str, remedy: str, place: str = "") -> None:
        super().__init__(file, problem, remedy, place)
        self.file, self.problem, self.remedy, self.place = file, problem, remedy, place

    def __str__(self) -> str:
        where = f"{self.file}, {self.place}" if self.place else self.file
        return f"{where}: {self.problem.rstrip('.')}. {self.remedy}"

    def within(self, session: str) -> "InputError":
        """The same error, saying which session's file it is about."""
        return InputError(f"{session}: {self.file}", self.problem, self.remedy, self.place)


class InputErrors(InputError):
    """Several problems found in one pass, so that all can be fixed at once."""

    def __init__(self, errors: Iterable[InputError]) -> None:
        self.errors = [single for error in errors for single in split_errors(error)]
        first = self.errors[0]
        super().__init__(first.file, first.problem, first.remedy, first.place)

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))


class Unavailable(Exception):
    """The data are sound but lack what an analysis needs. The message goes to `skipped`."""


@contextmanager
def plain_exit() -> Iterator[None]:
    """End the program with an input error's message alone."""
    try:
        yield
    except InputError as error:
        sys.exit(f"replayflow: {error}")


def split_errors(error: InputError) -> list[InputError]:
    return error.errors if isinstance(error, InputErrors) else [error]


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown name: the closest known one, or else all of them."""
    names = sorted(known)
    if close := get_close_matches(word.lower(), names, n=1):
        return f"Did you mean '{close[0]}'?"
    return f"Use one of: {', '.join(names)}."
