"""The HDF5 layout of NWB 2: tables and time series.

Reading it with h5py takes a tenth of the time that pynwb needs to start, and accepts files that
break the schema or use extensions.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from replayflow.errors import InputError
from replayflow.readers.source import damaged, parsing

MAX_VALUES = 500_000_000


def open_nwb(file: Path) -> h5py.File:
    with parsing(file, "NWB"):
        nwb = h5py.File(file, "r", locking=False, rdcc_nbytes=1 << 25)
    if not text(nwb.attrs.get("nwb_version", "")).removeprefix("NWB-").startswith("2"):
        raise InputError(file, "is not an NWB 2 file", "Export it again with pynwb or MatNWB.")
    return nwb


def file_of(item: Any) -> Path:
    return Path(item.file.filename)


def text(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def type_of(group: Any) -> str:
    return text(group.attrs.get("neurodata_type", ""))


def name_of(item: Any) -> str:
    return str(item.name).rpartition("/")[2]


def groups(nwb: h5py.File, kind: str) -> list[h5py.Group]:
    """All groups of a type, the processed ones first."""

    def below(group: Any, depth: int) -> Iterator[h5py.Group]:
        if isinstance(group, h5py.Group) and depth:
            if type_of(group) == kind:
                yield group
            for child in group.values():
                yield from below(child, depth - 1)

    tops = ("processing", "intervals", "acquisition")
    return [group for top in tops for group in below(nwb.get(top), 6)]


def values(dataset: h5py.Dataset) -> np.ndarray:
    if dataset.size > MAX_VALUES:
        problem = f"holds {dataset.size:,} values; the limit is {MAX_VALUES:,}"
        raise InputError(file_of(dataset), problem, "Split the session.", dataset.name)
    return dataset[()]


def column(table: h5py.Group, *names: str) -> list[Any] | None:
    """The first of these columns that the table has. A ragged column gives an array per row."""
    name = next((name for name in names if name in table), None)
    if name is None:
        return None
    data: Any = values(table[name])
    rows = len(table["id"])
    if f"{name}_index" in table:
        stops = values(table[f"{name}_index"]).astype(np.int64)
        if (np.diff(stops, prepend=0) < 0).any() or stops[-1:].sum() != len(data):
            raise damaged(file_of(table), f"the index of {table.name}/{name} does not fit it")
        data = np.split(data, stops)[:-1]
    if len(data) != rows:
        raise damaged(file_of(table), f"{table.name}/{name} has {len(data)} rows, not {rows}")
    return list(data)


def texts(table: h5py.Group, *names: str) -> list[str] | None:
    """A column as text; the entries of a ragged row are joined by spaces."""
    rows = column(table, *names)
    return rows and [" ".join(map(text, np.ravel(row).tolist())).strip() for row in rows]


def choose(candidates: list[h5py.Group], wanted: str, key: str, file: Path) -> list[h5py.Group]:
    """The series with this name, or with a path that ends so."""
    chosen = [series for series in candidates if series.name.endswith(f"/{wanted.strip('/')}")]
    if not chosen:
        present = ", ".join(series.name for series in candidates) or "none"
        problem = f"has no series '{wanted}' (it has: {present})"
        raise InputError(file, problem, f"Correct {key} in session.yaml.")
    return chosen
