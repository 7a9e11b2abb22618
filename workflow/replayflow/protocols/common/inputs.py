"""What stages and figures are given: one session, or a whole study."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from replayflow.errors import Unavailable
from replayflow.recording.model import Recording
from replayflow.result import Result, stack
from replayflow.streams import Stream


@dataclass(frozen=True)
class Session:
    """One session's recording and the results of the stages that this one needs."""

    animal: str
    name: str
    stream: Stream  # already keyed by seed, animal, session and stage
    load_recording: Callable[[], Recording]
    result: Callable[[str], Result]

    @property
    def recording(self) -> Recording:
        """The recording. The last one asked for is kept, so that a study never holds them all."""
        return self.load_recording()


@dataclass(frozen=True)
class Study:
    """All sessions of a study, and the results of the study stages that this one needs."""

    # animal, session, age (as written), age_days (infinite for adults), group, day (from 1)
    sheet: pd.DataFrame
    groups: list[str]  # those that have sessions, youngest first or in the order of the sheet
    sessions: list[Session]  # in the order of the sheet
    session_stages: tuple[str, ...]
    study_stages: tuple[str, ...]
    stream: Stream
    result: Callable[[str], Result]

    def __iter__(self) -> Iterator[tuple[pd.Series, Session]]:
        """Each session with its row of the sheet."""
        return zip((row for _, row in self.sheet.iterrows()), self.sessions, strict=True)

    def session(self, animal: str, name: str) -> Session:
        return next(s for s in self.sessions if (s.animal, s.name) == (animal, name))

    @property
    def statistics(self) -> pd.DataFrame:
        """The `statistics` table, which is empty if nothing could be tested."""
        try:
            return self.table("statistics")
        except Unavailable:
            return pd.DataFrame(columns=["figure", "comparison", "p_value"])

    def table(self, name: str) -> pd.DataFrame:
        """A table with rows, from whichever stages made it.

        Rows from session stages start with `animal`, `session`, `group`, `age_days` and `day`.
        """
        if name not in self._tables:
            self._tables[name] = stack(self._parts(name))
        if self._tables[name].empty:
            raise Unavailable(f"no session has any {name.replace('_', ' ')}")
        return self._tables[name].copy()

    @cached_property
    def _tables(self) -> dict[str, pd.DataFrame]:
        return {}

    def _parts(self, name: str) -> Iterator[pd.DataFrame]:
        for row, session in self:
            labels = row[["animal", "session", "group", "age_days", "day"]].to_dict()
            for stage in self.session_stages:
                if (table := session.result(stage).tables.get(name)) is not None:
                    yield table.assign(**labels)[[*labels, *table.columns]]
        for stage in self.study_stages:
            if (table := self.result(stage).tables.get(name)) is not None:
                yield table
