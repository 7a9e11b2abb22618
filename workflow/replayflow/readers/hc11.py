"""The `<session>_sessInfo.mat` files of CRCNS hc-11."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from replayflow.readers import conventions
from replayflow.readers.matlab import field, read_struct, vector
from replayflow.readers.source import Context, Source, damaged, only
from replayflow.recording.raw import RawPosition, RawSpikes, RawTable

_EPOCHS = ("PREEpoch", "MazeEpoch", "POSTEpoch")
_STATES = ("Wake", "Drowsy", "NREM", "Intermediate", "REM")


def find(files: list[Path]) -> list[Source]:
    if not (file := only(files, r".+_sessInfo\.mat")):
        return []
    info = cache(lambda: read_struct(file, "sessInfo"))
    return [
        Source("spikes", [file], lambda context: _spikes(file, info()["Spikes"], context)),
        Source("position", [file], lambda _: _position(file, info()["Position"])),
        Source("epochs", [file], lambda _: _bouts(file, info()["Epochs"], "name", _EPOCHS)),
        Source("states", [file], lambda _: _bouts(file, info()["Epochs"], "state", _STATES)),
    ]


def _spikes(file: Path, spikes: dict[str, Any], context: Context) -> RawSpikes:
    trains = conventions.split_trains(
        file, vector(spikes["SpikeTimes"]), vector(spikes["SpikeIDs"])
    )
    types = dict.fromkeys(vector(field(spikes, "PyrIDs")), "pyramidal")
    types |= dict.fromkeys(vector(field(spikes, "IntIDs")), "interneuron")
    units = pd.DataFrame(
        [(str(id_), types.get(id_, "")) for id_ in trains], columns=["unit", "type"]
    )
    return conventions.described_spikes(file, list(trains.values()), units, context)


def _position(file: Path, position: dict[str, Any]) -> RawPosition:
    """From the position in the plane, because the linear one is missing outside the laps."""
    time_s, xy_m = vector(position["TimeStamps"]), np.asarray(position["TwoDLocation"], float)
    xy_m = xy_m.T if xy_m.shape == (2, len(time_s)) else xy_m
    if xy_m.shape != (len(time_s), 2):
        raise damaged(file, f"has {len(time_s)} position timestamps for an array of {xy_m.shape}")
    shape = conventions.shape_in_name(str(field(position, "MazeType")))
    return RawPosition(file, time_s, xy_m, cm_per_unit=100, shape=shape)


def _bouts(file: Path, epochs: dict[str, Any], column: str, names: tuple[str, ...]) -> RawTable:
    return conventions.bout_table(file, column, {name: field(epochs, name) for name in names})
