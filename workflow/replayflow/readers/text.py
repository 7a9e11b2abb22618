"""The bytes of a text file as UTF-8, whichever encoding and line ends it was saved with."""

import codecs
from pathlib import Path

from replayflow.errors import InputError

MAX_FILE_BYTES = 4 << 30

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # starts with the UTF-16 mark, so it goes first
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What spreadsheets write in Western, Central European, Cyrillic and East Asian locales.
_LEGACY = ["cp1252", "mac_roman", "cp1250", "cp1251", "cp932", "gb18030", "big5", "cp949"]


def check_size(path: Path) -> None:
    """Refuse a file that is too large to hold in memory."""
    if path.is_file() and (size := path.stat().st_size) > MAX_FILE_BYTES:
        problem = f"is {size / (1 << 30):.1f} GiB; the limit is {MAX_FILE_BYTES >> 30} GiB"
        raise InputError(path, problem, "Split the session.")


def read_bytes(path: Path) -> bytes:
    check_size(path)
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(path, f"cannot be read ({error.strerror})", "Check the path.") from None


def as_utf8(content: bytes, path: Path) -> bytes:
    """UTF-8 without a byte-order mark, in which every line ends in a line feed."""
    try:
        if not content.isascii() or b"\0" in content[:1000]:
            content = content.decode(_encoding(content)).lstrip("\ufeff").encode()
    except UnicodeError:
        content = b"\0"
    if b"\0" in content:
        raise InputError(path, "is not text, or is damaged", "Save it again as UTF-8 text.")
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content.removesuffix(b"\x1a")  # the end-of-file mark of DOS


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:1000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        content.decode()
    except UnicodeDecodeError:
        return _legacy_encoding(content)
    return "utf-8"


def _legacy_encoding(content: bytes) -> str:
    """Western Windows text unless another encoding reads clearly better: few letters say little."""
    from charset_normalizer import from_bytes

    telling = b"\n".join([line for line in content.splitlines() if not line.isascii()][:200])
    matches = from_bytes(telling, cp_isolation=_LEGACY)
    if (best := matches.best()) is None:
        return "cp1252"
    western = next((match for match in matches if "cp1252" in match.could_be_from_charset), None)
    return "cp1252" if western and western.chaos <= best.chaos + 0.05 else best.encoding
