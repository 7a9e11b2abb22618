"""An NWB file as a source of every part. h5py is imported only when a part is read."""

from functools import partial
from pathlib import Path
from typing import Any

from replayflow.readers.source import Context, Part, Source, only

_PARTS: tuple[Part, ...] = ("spikes", "lfp", "position", "epochs", "trials", "states")


def find(files: list[Path]) -> list[Source]:
    file = only(files, r".+\.nwb")
    return [Source(part, [file], partial(_read, part, file)) for part in _PARTS] if file else []


def _read(part: Part, file: Path, context: Context) -> Any:
    from replayflow.readers import nwb_series, nwb_tables
    from replayflow.readers.nwb_file import open_nwb

    read = {
        "spikes": nwb_tables.read_spikes,
        "epochs": nwb_tables.read_epochs,
        "trials": nwb_tables.read_trials,
        "states": nwb_tables.read_states,
        "position": nwb_series.read_position,
        "lfp": nwb_series.read_lfp,
    }[part]
    with open_nwb(file) as nwb:
        return read(nwb, context)
