"""The sheets of an xlsx workbook as rows of text."""

import datetime
import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from replayflow.errors import InputError

MAX_UNPACKED_BYTES = 1 << 30


def read_sheets(content: bytes, path: Path) -> list[list[list[str]]]:
    """The visible sheets, in order."""
    import openpyxl

    remedy = "Save it again as .xlsx or .csv."
    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise InputError(path, "unpacks to more than 1 GiB", "Save it as .csv.")
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return [_rows(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"]
    except InputError:
        raise
    except Exception:  # a damaged workbook fails in the zip, XML or openpyxl layer, in many ways
        raise InputError(path, "is not a readable xlsx workbook", remedy) from None


def _rows(sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # some programs record a wrong size
    return [[_text(cell) for cell in row] for row in sheet.iter_rows()]


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool) and value % 1 == 0:
        # A spreadsheet shows the number 7 as 007 through the cell's format.
        width = len(cell.number_format) if re.fullmatch("0+", cell.number_format or "") else 1
        return f"{int(value):0{width}d}"
    return "" if value is None else str(value)
