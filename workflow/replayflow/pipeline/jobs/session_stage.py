"""Run one stage of a protocol on one session."""

from typing import Any

from replayflow.pipeline.opening import open_session
from replayflow.pipeline.stage import run_stage


def run(session: dict[str, Any], stage: str, **arguments: Any) -> None:
    run_stage(open_session(session, stage), stage, **arguments)
