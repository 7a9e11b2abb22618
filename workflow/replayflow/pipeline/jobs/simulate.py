"""Write one simulated session as an ordinary recording, and its truth apart."""

from pathlib import Path
from typing import Any

from replayflow.simulate.cohort import simulator_module
from replayflow.simulate.output import write_simulated
from replayflow.streams import Stream


def run(simulator: str, settings: dict[str, Any], key: list[Any], folder: str, truth: str) -> None:
    seed, animal, session = key
    simulated = simulator_module(simulator, "session").simulate(
        simulator_module(simulator, "settings").Settings.model_validate(settings),
        Stream((seed, animal, "simulate")),
        Stream((seed, animal, session, "simulate")),
    )
    write_simulated(simulated, Path(folder), Path(truth))
