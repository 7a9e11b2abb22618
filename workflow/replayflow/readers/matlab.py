"""MATLAB files, version 5 or 7.3, as nested dictionaries."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from replayflow.readers.source import damaged, parsing
from replayflow.readers.text import check_size


def read_variables(file: Path) -> dict[str, Any]:
    from pymatreader import read_mat

    check_size(file)
    with parsing(file, "a MATLAB file"), warnings.catch_warnings(action="ignore"):
        return {name: v for name, v in read_mat(file).items() if not name.startswith("__")}


def read_struct(file: Path, name: str) -> dict[str, Any]:
    struct = read_variables(file).get(name)
    if not isinstance(struct, dict):
        raise damaged(file, f"holds no structure named '{name}'")
    return struct


def field(struct: Any, *names: str) -> Any:
    """A nested field, by names in any letter case; None if it is absent or empty."""
    for name in names:
        fields = struct.items() if isinstance(struct, dict) else ()
        struct = next((value for key, value in fields if key.lower() == name.lower()), None)
    return None if isinstance(struct, np.ndarray) and not struct.size else struct


def vector(value: Any) -> np.ndarray:
    """Numbers in a row. Reading has turned a row of one into a scalar."""
    return np.asarray([] if value is None else value, float).ravel()


def texts(value: Any) -> list[str]:
    """A cell array of text, which reading has turned into one string if it had one cell."""
    cells = [] if value is None else [value] if isinstance(value, str) else value
    return [cell if isinstance(cell, str) else "" for cell in cells]


def records(value: Any) -> list[dict[str, Any]]:
    """A cell array of structures, or a structure array, as one dictionary each."""
    if not isinstance(value, dict):
        return [] if value is None else list(value)
    if value and all(isinstance(column, list) for column in value.values()):
        return [dict(zip(value, row, strict=True)) for row in zip(*value.values(), strict=True)]
    return [value]
