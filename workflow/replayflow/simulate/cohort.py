"""A simulated cohort: which sessions it has, and what is planted in each."""

from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, Literal

from pydantic import Field

from replayflow.settings import Section, merge, read_yaml, validate
from replayflow.streams import Stream


class Member(Section):
    """One session. Its `settings` override the cohort's."""

    animal: str
    session: str
    age: str
    day: int | None = None
    group: str | None = None
    settings: dict[str, Any] = Field(default_factory=dict)


class Cohort(Section):
    # A package of `simulate`, with `settings.Settings` and `session.simulate`.
    simulator: Literal["place", "delay", "imaging"]
    settings: dict[str, Any] = Field(default_factory=dict)
    presets: dict[str, Any] = Field(default_factory=dict)  # a place for YAML anchors
    sessions: list[Member] = Field(min_length=1)


def simulator_module(simulator: str, name: str) -> ModuleType:
    return import_module(f"replayflow.simulate.{simulator}.{name}")


def simulate_session(
    simulator: str, values: dict[str, Any], animal: Stream, session: Stream
) -> Any:
    """A `Simulated` session; `animal` fixes what an animal keeps from one session to the next."""
    settings = simulator_module(simulator, "settings").Settings.model_validate(values)
    return simulator_module(simulator, "session").simulate(settings, animal, session)


def load_cohort(path: Path) -> Cohort:
    """The cohort in a file, each session with its full, validated settings."""
    cohort = validate(Cohort, read_yaml(path), path)
    model = simulator_module(cohort.simulator, "settings").Settings
    members = []
    for index, member in enumerate(cohort.sessions):
        merged = merge(cohort.settings, member.settings)
        settings = validate(model, merged, path, f"sessions[{index}].settings")
        members.append(member.model_copy(update={"settings": settings.model_dump(mode="json")}))
    return cohort.model_copy(update={"sessions": members})
