"""Write one simulated session as an ordinary recording, and its truth apart."""

from pathlib import Path
from typing import Any

from replayflow.simulate.cohort import simulate_session
from replayflow.simulate.output import write_simulated
from replayflow.streams import Stream


def run(simulator: str, settings: dict[str, Any], key: list[Any], folder: str, truth: str) -> None:
    seed, animal, session = key
    streams = Stream((seed, animal, "simulate")), Stream((seed, animal, session, "simulate"))
    simulated = simulate_session(simulator, settings, *streams)
    write_simulated(simulated, Path(folder), Path(truth))
