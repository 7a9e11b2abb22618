"""What the cells of a table mean: column names and numbers, however they were typed."""

import re
import unicodedata
from pathlib import Path

import numpy as np
import pandas as pd

from replayflow.errors import InputError

NO_NUMBER = ["", "nan", "NaN", "NAN", "NA", "na", "N/A", "n/a", "#N/A", "null", "NULL", "None"]

_SPACES = str.maketrans({"\xa0": " ", "\u202f": " ", "\u200b": None, "\ufeff": None})
_GROUPED_BY_COMMAS = r"[-+]?[1-9]\d{0,2}(?:,\d{3})+"
_GROUPED_BY_POINTS = r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+"


def column_name(cell: str) -> str:
    """`Width (ms)` and `# width-ms` are both `width_ms`."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", cell).casefold()).strip("_")


def without_unit(name: str) -> str:
    """`time_s` is `time`. `time_ms` stays as it is, so that it is never read as seconds."""
    return re.sub(r"^(time|start|stop)_(?:s|sec|seconds)$|^([xy])_(?:cm|px|pixels)$", r"\1\2", name)


def as_text(cells: pd.Series) -> pd.Series:
    """Text without surrounding space, each distinct value handled once."""
    codes, distinct = pd.factorize(cells)
    clean = [unicodedata.normalize("NFC", value).translate(_SPACES).strip() for value in distinct]
    return pd.Series(np.array([*clean, ""], object)[codes], cells.index, dtype=str)


def as_numbers(
    columns: dict[str, pd.Series], path: Path, comma_is_decimal: bool
) -> dict[str, pd.Series]:
    """Floats, NaN where blank. A table has one decimal mark, so its columns are read together."""
    if not any(map(len, columns.values())):
        return {name: column.astype(float) for name, column in columns.items()}
    cells = pd.concat(columns)  # by column and line
    text = cells.mask(cells.isin(NO_NUMBER), "nan")
    try:
        numbers = text.astype(float)
    except ValueError:
        text = text.str.normalize("NFKC").str.replace("−", "-")
        text = text.str.replace(r"(?<=\d)[\s'](?=\d{3})", "", regex=True)
        text = _with_decimal_point(text, path, comma_is_decimal)
        numbers = pd.to_numeric(text, errors="coerce").astype(float)
    if (wrong := ~np.isfinite(numbers) & (text != "nan")).any():
        name, line = wrong.idxmax()
        problem = f"'{cells[name, line][:40]}' in column '{name}' is not a number"
        raise InputError(path, problem, "Write a plain number there.", f"line {line}")
    return {name: numbers[name] for name in columns}


def _with_decimal_point(text: pd.Series, path: Path, comma_is_decimal: bool) -> pd.Series:
    commas, points = (text[text.str.contains(mark, regex=False)] for mark in ",.")
    if commas.empty:
        return text
    may_group = commas.str.fullmatch(_GROUPED_BY_COMMAS + r"(?:\.\d*)?").all()
    if may_group and commas.index.isin(points.index).any():
        return text.str.replace(",", "")
    points_group = points.str.fullmatch(_GROUPED_BY_POINTS + r"(?:,\d*)?").all()
    mixed = not points.empty and not (points_group and points.index.isin(commas.index).any())
    if mixed or (may_group and not comma_is_decimal):
        name, line = commas.index[0]
        doubt = f"stands beside '{points.iloc[0][:40]}'" if mixed else "may separate thousands"
        problem = f"the decimal comma in '{commas.iloc[0][:40]}' (column '{name}') {doubt}"
        remedy = "Write all numbers with a decimal point and no thousands separator."
        raise InputError(path, problem, remedy, f"line {line}")
    return text.str.replace(".", "").str.replace(",", ".")
