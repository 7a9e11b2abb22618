"""The session sheet: which recordings a study holds, and whose they are."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from replayflow.config.ages import parse_age
from replayflow.errors import InputError, InputErrors
from replayflow.readers.text_table import read_table

_OPTIONAL = ("group", "day", "settings")
_MAX_NAME_BYTES = 80  # escaped, a name must still fit in a file name


@dataclass(frozen=True)
class Row:
    animal: str
    session: str
    age: str
    group: str = ""
    day: int | None = None
    path: Path | None = None
    settings: Path | None = None
    place: str = ""

    @property
    def label(self) -> str:
        return f"animal '{self.animal}', session '{self.session}'"

    @property
    def age_days(self) -> float:
        """Days since birth; infinite for an adult."""
        return parse_age(self.age)


def read_sheet(sheet: Path, data: Path | None = None) -> list[Row]:
    """The sheet's rows. Paths start from `data`, or else from the sheet's folder."""
    table = read_table(sheet, ("animal", "session", "age", "path"), _OPTIONAL)
    for name in table.attrs.get("other_columns", ()):
        # A lab's own columns are welcome, but a misspelt `group` must not pass as one.
        close = get_close_matches(name.lower(), set(_OPTIONAL) - set(table), n=1, cutoff=0.8)
        if close:
            remedy = f"Did you mean '{close[0]}'? If not, give the column another name."
            raise InputError(sheet, f"unknown column '{name}'", remedy)
    if table.empty:
        raise InputError(sheet, "lists no session", "Add one row per session below the header.")
    rows, errors = [], []
    for line, cells in zip(table.index, table.fillna("").to_dict("records"), strict=True):
        try:
            rows.append(_row(cells, sheet, data or sheet.parent, f"line {line}"))
        except InputError as error:
            errors.append(error)
    if errors:
        raise InputErrors(errors)
    return rows


def check_rows(rows: list[Row], file: Path) -> None:
    """Refuse ages that are none, repeated sessions, and groups given for only some."""
    errors = [error for row in rows for error in _row_errors(row, file)]
    seen: dict[tuple[str, str], Row] = {}
    animals: dict[str, Row] = {}
    for row in rows:
        first = seen.setdefault((row.animal.casefold(), row.session.casefold()), row)
        namesake = animals.setdefault(row.animal.casefold(), row)
        if first is not row:
            problem = f"session '{row.session}' of '{row.animal}' is also on {first.place}"
            errors.append(InputError(file, problem, "Give each session its own name.", row.place))
        elif namesake.animal != row.animal:
            problem = f"'{row.animal}' and '{namesake.animal}' differ in letter case alone"
            errors.append(InputError(file, problem, "Spell each animal one way.", row.place))
        if not row.group and any(other.group for other in rows):
            remedy = "Give every session a group, or none."
            errors.append(InputError(file, "`group` is empty", remedy, row.place))
    if errors:
        raise InputErrors(errors)


def _row_errors(row: Row, file: Path) -> list[InputError]:
    errors = []
    try:
        parse_age(row.age)
    except ValueError:
        remedy = "Write days since birth, as 17 or P17, or `adult`."
        errors.append(InputError(file, f"'{row.age}' is not an age", remedy, row.place))
    if max(len(row.animal.encode()), len(row.session.encode())) > _MAX_NAME_BYTES:
        remedy = f"Keep it to {_MAX_NAME_BYTES} letters."
        errors.append(InputError(file, "a name is too long", remedy, row.place))
    return errors


def _row(cells: dict[str, str], sheet: Path, folder: Path, place: str) -> Row:
    for column in ("animal", "session", "age", "path"):
        if not cells[column]:
            raise InputError(sheet, f"`{column}` is empty", "Fill it in.", place)
    day = re.fullmatch(r"(?:day)?\s*0*([1-9]\d{0,4})(?:[.,]0*)?", cells.get("day", ""), re.I)
    if cells.get("day") and not day:
        remedy = "Count the days of the experiment from 1."
        raise InputError(sheet, f"'{cells['day']}' is not a day", remedy, place)
    return Row(
        cells["animal"],
        cells["session"],
        cells["age"],
        cells.get("group", ""),
        int(day[1]) if day else None,
        _path(folder, cells["path"]),
        _path(sheet.parent, cells["settings"]) if cells.get("settings") else None,
        place,
    )


def _path(folder: Path, text: str) -> Path:
    """A path as typed, or with the backslashes of a sheet written on Windows turned round."""
    typed = folder / Path(text).expanduser() if text.startswith("~/") else folder / text
    turned = folder / text.replace("\\", "/")
    return (turned if turned.exists() and not typed.exists() else typed).resolve()
