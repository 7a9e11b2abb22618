"""Tables as text that both programs and spreadsheets read safely."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd


def write_tsv(path: Path, table: pd.DataFrame, first: Sequence[str] = ()) -> None:
    """Write `table` whole or not at all, with the columns in `first` leading."""
    table = table.reindex(columns=[*first, *(c for c in table.columns if c not in first)])
    for column in table.select_dtypes(exclude=["number", "bool"]):
        table[column] = table[column].map(_as_text)
    partial = path.with_name(f".{path.name}.partial")
    table.to_csv(partial, sep="\t", index=False, float_format="%.12g", lineterminator="\n")
    partial.replace(path)


def _as_text(value: object) -> object:
    """A spreadsheet would run text that starts like a formula; an apostrophe prevents it."""
    formula = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{value}" if formula else value
