"""The session sheet: which recordings a study holds, and whose they are."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from unicodedata import normalize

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
    """Refuse ages that are none, repeated sessions, and columns filled in unevenly."""
    errors = [error for row in rows for error in _row_errors(row, file)]
    seen: dict[tuple[str, str], Row] = {}
    for row in rows:
        first = seen.setdefault((row.animal.casefold(), row.session.casefold()), row)
        if first is not row:
            problem = f"session '{row.session}' of '{row.animal}' is also on {first.place}"
            errors.append(InputError(file, problem, "Give each session its own name.", row.place))
    for column in ("animal", "group"):
        errors += _near_namesakes(rows, column, file)
    for column in ("group", "day"):
        lacking = [row for row in rows if not getattr(row, column)]
        if 0 < len(lacking) < len(rows):
            remedy = f"Give every session a {column}, or none."
            errors.append(InputError(file, f"`{column}` is empty", remedy, lacking[0].place))
    if errors:
        raise InputErrors(errors)


def _near_namesakes(rows: list[Row], column: str, file: Path) -> Iterator[InputError]:
    """`WT` beside `wt.` is more likely a slip than a second group."""
    spellings: dict[str, str] = {}
    for row in rows:
        name = getattr(row, column)
        first = spellings.setdefault(normalize("NFKC", name).casefold().rstrip("."), name)
        if first != name:
            problem = f"'{name}' is almost '{first}'"
            yield InputError(file, problem, f"Spell each {column} one way.", row.place)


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
    return Row(
        cells["animal"],
        cells["session"],
        cells["age"],
        cells.get("group", ""),
        _day(cells["day"], sheet, place) if cells.get("day") else None,
        _path(folder, cells["path"]),
        _path(sheet.parent, cells["settings"]) if cells.get("settings") else None,
        place,
    )


def _day(text: str, sheet: Path, place: str) -> int:
    with suppress(ValueError):
        day = float(text.lower().removeprefix("day").replace(",", "."))
        if day >= 1 and day.is_integer():
            return int(day)
    remedy = "Count the days of the experiment from 1."
    raise InputError(sheet, f"'{text}' is not a day", remedy, place)


def _path(folder: Path, text: str) -> Path:
    """A path as typed, or with the backslashes of a sheet written on Windows turned round."""
    typed = folder / Path(text).expanduser() if text.startswith("~/") else folder / text
    turned = folder / text.replace("\\", "/")
    return (turned if turned.exists() and not typed.exists() else typed).resolve()
