"""Units, epochs, trials and sleep states of an NWB file."""

import re

import h5py
import numpy as np
import pandas as pd

from replayflow.readers.conventions import described_spikes
from replayflow.readers.nwb_file import column, file_of, groups, name_of, text, texts
from replayflow.readers.source import Context
from replayflow.recording.raw import RawSpikes, RawTable

_REGION = ("location", "brain_region", "brain_area", "region")


def read_spikes(nwb: h5py.File, context: Context) -> RawSpikes | None:
    table = nwb.get("units")
    if table is None or not (trains := column(table, "spike_times")):
        return None
    units = pd.DataFrame(
        {
            "unit": _unit_names(table),
            "type": texts(table, "cell_type", "type", "putative_cell_type") or "",
            "region": _regions(table),
            "width_ms": column(table, "width_ms") or np.nan,
            "trough_to_peak_ms": column(table, "trough_to_peak_ms") or np.nan,
        }
    )
    if quality := texts(table, "quality", "KSLabel"):
        units.loc[[label.lower() in ("noise", "mua") for label in quality], "type"] = "noise"
    return described_spikes(file_of(nwb), trains, units, context)


def read_epochs(nwb: h5py.File, _: Context) -> RawTable | None:
    if (table := nwb.get("intervals/epochs")) is None:
        return None
    names = texts(table, "label", "epoch_name", "name")
    if names is None and (tags := column(table, "tags")):
        names = [text(row[0]) if len(row) else "" for row in tags]
    return _intervals(
        table,
        name=[name or "epoch" for name in names] if names else "epoch",
        kind=texts(table, "kind", "tags", "behavioral_paradigm") or "",
        condition=texts(table, "condition") or "",
        shape=texts(table, "shape") or "",
    )


def read_trials(nwb: h5py.File, context: Context) -> RawTable | None:
    """Only typed trials: others are mostly laps, and the pauses between those are needed too."""
    if (table := nwb.get("intervals/trials")) is None:
        return None
    if not (types := texts(table, "type", "trial_type")):
        context.note("The NWB trials have no `type` or `trial_type`, so whole runs are analysed.")
        return None
    return _intervals(table, type=types, choice=texts(table, "choice") or "")


def read_states(nwb: h5py.File, _: Context) -> RawTable | None:
    for table in groups(nwb, "TimeIntervals"):
        scoring = re.fullmatch(r"(sleep|brain)?_?(states?|stages)", name_of(table), re.IGNORECASE)
        if scoring and (states := texts(table, "label", "state", "stage", "tags")):
            return _intervals(table, state=states)
    return None


def _intervals(table: h5py.Group, **columns: list[str] | str) -> RawTable | None:
    start_s, stop_s = (np.array(column(table, name), float) for name in ("start_time", "stop_time"))
    rows = pd.DataFrame({"start": start_s, "stop": stop_s, **columns})
    return RawTable(file_of(table), rows) if len(rows) else None


def _unit_names(table: h5py.Group) -> list[str]:
    for key in ("unit_name", "id"):
        if (names := texts(table, key)) and all(names) and len(set(names)) == len(names):
            return names
    return [str(row) for row in range(len(table["id"]))]


def _regions(table: h5py.Group) -> list[str] | str:
    """From the units table, or else from each unit's electrodes or electrode group."""
    if (regions := texts(table, *_REGION)) and any(regions):
        return regions
    if rows := column(table, "electrodes"):
        located = electrode_regions(table.file[table["electrodes"].attrs["table"]])
        return [located[np.ravel(row)[0]] if np.size(row) else "" for row in rows]
    references = column(table, "electrode_group") or []
    return [text(table.file[ref].attrs.get("location", "")) for ref in references] or ""


def electrode_regions(electrodes: h5py.Group) -> list[str]:
    return texts(electrodes, *_REGION) or [""] * len(electrodes["id"])
