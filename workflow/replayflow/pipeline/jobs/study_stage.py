"""Run one stage of a protocol on a whole study."""

from typing import Any

from replayflow.pipeline.opening import open_study
from replayflow.pipeline.stage import run_stage


def run(study: dict[str, Any], stage: str, **arguments: Any) -> None:
    run_stage(open_study(study, stage), stage, **arguments)
