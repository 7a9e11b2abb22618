"""Neuralynx tracking, events and continuous channels, with spikes cut in MClust."""

import re
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO

import numpy as np
import pandas as pd

from replayflow.errors import InputError
from replayflow.readers.source import Context, Source, damaged, named, only, parsing
from replayflow.readers.text import read_bytes
from replayflow.recording.raw import RawLfp, RawPosition, RawSpikes, RawTable
from replayflow.recording.units import natural_order

MAX_RECORDS = 50_000_000
_HEADER_BYTES, _BLOCK = 1 << 14, 512


def _record(size: int, **fields: tuple[int, str]) -> np.dtype:
    """The fields that are used, each by its offset and type, of a record of `size` bytes."""
    offsets, formats = zip(*fields.values(), strict=True)
    return np.dtype(
        {"names": list(fields), "formats": formats, "offsets": offsets, "itemsize": size}
    )


_FRAME = _record(1828, time_us=(6, "<u8"), x=(1616, "<i4"), y=(1620, "<i4"))
_EVENT = _record(184, time_us=(6, "<u8"), text=(56, "S128"))
_TIMING = _record(1044, time_us=(0, "<u8"), valid=(16, "<u4"))
_SAMPLES = _record(1044, samples=(20, f"({_BLOCK},)<i2"))


def find(files: list[Path]) -> list[Source]:
    cells = named(files, r".+\._?t(32|64)?")
    video = only(files, r".+\.nvt") or only(files, r".*(VT\d*|\.nvt)\.zip")
    channels = sorted(named(files, r".+\.ncs"), key=lambda file: natural_order(file.name))
    events = named(files, r".+\.nev")
    sources = [
        Source("spikes", cells, partial(_spikes, cells)),
        Source("position", [video] if video else [], partial(_position, video)),
        Source("lfp", channels, partial(_lfp, channels)),
        Source("epochs", events, partial(_epochs, events)),
    ]
    return [source for source in sources if source.files]


def _spikes(files: list[Path], context: Context) -> RawSpikes:
    if doubtful := len(named(files, r".+\._t\d*")):
        context.note(f"{doubtful} units come from ._t files, which mark poorer isolation.")
    stems = Counter(file.stem for file in files)
    trains = {f.stem if stems[f.stem] == 1 else f.name: _mclust_times(f) for f in files}
    return RawSpikes(files[0], trains)


def _mclust_times(file: Path) -> np.ndarray:
    """Big-endian tenths of a millisecond, of 32 or 64 bits whatever the extension says."""
    header, mark, body = read_bytes(file).partition(b"%%ENDHEADER")
    if not (mark and header.startswith(b"%%BEGINHEADER")):
        raise damaged(file, "has no MClust header")
    body = body.removeprefix(b"\r").removeprefix(b"\n")
    # The upper half of a 64-bit timestamp is zero for five days, and hardly changes after that.
    upper = np.frombuffer(body, ">u4", len(body) // 4)[::2]
    wide = file.suffix.endswith("64") or (
        len(upper) > 1 and int(upper[-1]) - int(upper[0]) in (0, 1)
    )
    wide |= len(body) == 8 and upper[0] == 0
    if len(body) % (8 if wide else 4):
        raise damaged(file, "ends in the middle of a timestamp")
    return np.frombuffer(body, ">u8" if wide else ">u4") / 1e4


def _position(file: Path | None, _: Context) -> RawPosition:
    assert file is not None
    frames = _records(file, _FRAME)
    xy = np.column_stack([frames["x"], frames["y"]]).astype(float)
    xy[(xy == 0).all(axis=1)] = np.nan
    return RawPosition(file, frames["time_us"] / 1e6, xy, in_pixels=True)


def _epochs(files: list[Path], _: Context) -> RawTable | None:
    """The stretches between starting and stopping the recording."""
    events = np.sort(np.concatenate([_records(file, _EVENT) for file in files]), order="time_us")
    rows: list[tuple[str, float, float]] = []
    start_s = None
    for time_us, text in events.tolist():
        if text.startswith(b"Starting Recording"):
            start_s = time_us / 1e6
        elif text.startswith(b"Stopping Recording") and start_s is not None:
            rows.append((f"recording-{len(rows) + 1}", start_s, time_us / 1e6))
            start_s = None
    if start_s is not None or not rows:  # without its end, the last stretch would be lost
        return None
    return RawTable(files[0], pd.DataFrame(rows, columns=["name", "start", "stop"]))


def _lfp(files: list[Path], context: Context) -> RawLfp | None:
    layouts = [_layout(file) for file in files]
    filled = Counter(layout for layout in layouts if layout[0])
    if not filled:
        return None
    wanted = [layouts[c] for c in context.given.lfp.channels or () if c < len(files)]
    usual = wanted[0] if wanted and wanted[0][0] else filled.most_common(1)[0][0]
    if any(layout != usual for layout in wanted):
        problem = "the .ncs files in lfp.channels are empty or were not recorded together"
        raise InputError(files[0].parent, problem, "Choose files of one rate and length.")
    context.note(f"LFP channels count the .ncs files from 0 ({files[0].name}) to {files[-1].name}.")
    timed, gains = files[layouts.index(usual)], [_microvolts_per_count(file) for file in files]

    def read(channels: Sequence[int], first: int, last: int) -> np.ndarray:
        block, skip = divmod(first, _BLOCK)
        offset, count = _HEADER_BYTES + block * _SAMPLES.itemsize, -(-last // _BLOCK) - block
        blocks = (np.fromfile(files[c], _SAMPLES, count, offset=offset) for c in channels)
        counts = np.column_stack([b["samples"].ravel()[skip : skip + last - first] for b in blocks])
        return counts * np.array(gains, np.float32)[list(channels)]

    rate_hz, segments, start_s = _segments(timed)
    skipped = tuple(c for c, layout in enumerate(layouts) if layout != usual)
    return RawLfp(timed, rate_hz, len(files), segments, start_s, read, skipped)


def _layout(file: Path) -> tuple[int, bytes]:
    """The number of records and the first timestamp, which channels recorded together share."""
    with _opened(file, _TIMING) as (stream, count):
        return count, stream.read(8)


def _microvolts_per_count(file: Path) -> float:
    with file.open("rb") as stream:
        header = stream.read(_HEADER_BYTES)
    volts = re.search(rb"-ADBitVolts\s+([\d.eE+-]+)", header)
    sign = -1 if re.search(rb"-InputInverted\s+True", header) else 1
    return sign * (float(volts[1]) * 1e6 if volts else 1)


def _segments(file: Path) -> tuple[float, np.ndarray, np.ndarray]:
    """The true rate, which older systems only approximate in the header, and the gapless parts."""
    blocks = _records(file, _TIMING)
    time_s, valid = blocks["time_us"] / 1e6, np.minimum(blocks["valid"], _BLOCK)
    step_s, full = np.diff(time_s), valid[:-1] == _BLOCK
    usual_s = np.median(step_s[full]) if full.any() else 0
    joined = full & (abs(step_s - usual_s) <= max(1e-3, usual_s / _BLOCK))
    if usual_s <= 0 or not joined.any() or (step_s <= 0).any():
        raise damaged(file, "has too few records, or timestamps that do not ascend")
    first, last = np.flatnonzero(np.r_[True, ~joined]), np.flatnonzero(np.r_[~joined, True])
    segments = np.column_stack([first * _BLOCK, last * _BLOCK + valid[last]])
    return float(_BLOCK / step_s[joined].mean()), segments, time_s[first]


def _records(file: Path, record: np.dtype) -> np.ndarray:
    """The used fields of all records, without holding the rest of the file."""
    packed = np.dtype([(name, record[name]) for name in record.names or ()])
    with _opened(file, record) as (stream, _):
        pieces = iter(lambda: stream.read(record.itemsize << 12), b"")
        found = [np.frombuffer(piece, record).astype(packed) for piece in pieces]
    return np.concatenate([np.empty(0, packed), *found])


@contextmanager
def _opened(file: Path, record: np.dtype) -> Iterator[tuple[IO[bytes], int]]:
    """A file, or the `.nvt` in a zip archive, just past its header; and its number of records."""
    with parsing(file, "a Neuralynx file"), file.open("rb") as outer:
        stream: IO[bytes] = outer
        size = file.stat().st_size
        if file.suffix.lower() == ".zip":
            archive = zipfile.ZipFile(outer)
            member = next(
                (m for m in archive.infolist() if m.filename.lower().endswith(".nvt")), None
            )
            if member is None:
                raise damaged(file, "holds no .nvt file")
            stream, size = archive.open(member), member.file_size
        count, rest = divmod(size - _HEADER_BYTES, record.itemsize)
        if count < 0 or not stream.read(_HEADER_BYTES).startswith(b"########"):
            raise damaged(file, "has no Neuralynx header")
        if rest:
            remedy = f"Copy it again or, if the recording crashed, cut it to {size - rest} bytes."
            raise InputError(file, "ends in the middle of a record", remedy)
        if count > MAX_RECORDS:
            problem = f"has {count:,} records; the limit is {MAX_RECORDS:,}"
            raise InputError(file, problem, "Split the session.")
        yield stream, count
