"""One simulated animal, taken through a protocol in memory."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from replayflow.protocols.common.definition import Protocol
from replayflow.protocols.common.inputs import Session, Study
from replayflow.readers.session import read_session
from replayflow.recording.model import Recording
from replayflow.result import Result
from replayflow.settings import Section
from replayflow.simulate.cohort import simulate_session
from replayflow.simulate.output import write_session
from replayflow.streams import Stream


def run_animal(
    protocol: Protocol,
    parameters: Section,
    design: dict[str, Any],
    settings: dict[str, Any],
    stream: Stream,
) -> tuple[dict[str, pd.DataFrame], Result]:
    """The tables that the design names, and the truth of the animal's first session.

    Sessions are written out and read back like a user's, so no stage sees the truth.
    """
    names = [f"s{number}" for number in range(design.get("sessions", 1))]
    simulated = [
        simulate_session(design["simulator"], settings, stream, stream.child(n)) for n in names
    ]
    with TemporaryDirectory() as folder:
        sessions = []
        for name, one in zip(names, simulated, strict=True):
            write_session(one, Path(folder, name))
            sessions.append(
                _session(protocol, parameters, read_session(Path(folder, name)), name, stream)
            )
        result = _study_results(protocol, parameters, sessions, stream)
        tables = {}
        for table, stage in design["tables"].items():
            per_session = protocol.stage(stage).scope == "session"
            found = sessions[0].result(stage) if per_session else result(stage)
            tables[table] = found.tables.get(table, pd.DataFrame())
    return tables, simulated[0].truth


def _session(
    protocol: Protocol, parameters: Section, recording: Recording, name: str, stream: Stream
) -> Session:
    def session(stage: str) -> Session:
        return Session("animal", name, stream.child(name, stage), lambda: recording, result)

    result: Callable[[str], Result] = cache(
        lambda stage: protocol.run(stage, session(stage), parameters)
    )
    return session("")


def _study_results(
    protocol: Protocol, parameters: Section, sessions: list[Session], stream: Stream
) -> Callable[[str], Result]:
    labels = {"animal": "animal", "age": "adult", "age_days": float("inf"), "group": "adult"}
    sheet = pd.DataFrame(labels | {"session": s.name, "day": n} for n, s in enumerate(sessions, 1))

    @cache
    def result(stage: str) -> Result:
        needs = protocol.stage(stage).needs
        per_session = tuple(name for name in needs if protocol.stage(name).scope == "session")
        summaries = tuple(name for name in needs if name not in per_session)
        study = Study(
            sheet, ["adult"], sessions, per_session, summaries, stream.child(stage), result
        )
        return protocol.run(stage, study, parameters)

    return result
