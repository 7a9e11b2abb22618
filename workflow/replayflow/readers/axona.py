"""Trials recorded with Axona's dacqUSB and cut in Tint."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from replayflow.errors import InputError
from replayflow.readers import conventions
from replayflow.readers.binary import gapless_lfp
from replayflow.readers.source import Context, Source, damaged, named, only, parsing
from replayflow.readers.text import as_utf8, read_bytes
from replayflow.recording.raw import RawLfp, RawPosition, RawSpikes, RawTable

_LOST = 1023
_START, _END = b"data_start", b"\r\ndata_end"
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


@dataclass(frozen=True)
class _Header:
    """The `key value` lines of a file, and where its binary records begin."""

    file: Path
    values: dict[str, str]
    offset: int

    @classmethod
    def read(cls, file: Path) -> "_Header":
        with file.open("rb") as stream:
            text = stream.read(1 << 18).partition(_START)[0]
        pairs = (line.partition(" ") for line in text.decode("latin-1").splitlines())
        return cls(file, {key: value.strip() for key, _, value in pairs}, len(text) + len(_START))

    def number(self, key: str) -> float:
        if not (match := re.match(r"\d+\.?\d*", self.values.get(key, ""))):
            raise damaged(self.file, f"its Axona header gives no {key}")
        return float(match[0])

    def records(self, dtype: np.dtype, count_key: str) -> np.ndarray:
        count = int(self.number(count_key))
        with self.file.open("rb") as stream:
            stream.seek(min(self.offset + count * dtype.itemsize, self.file.stat().st_size))
            if stream.read(len(_END)) != _END:
                raise damaged(self.file, f"does not hold the {count} records that it announces")
        return np.memmap(self.file, dtype, "r", self.offset, (count,))


@dataclass(frozen=True)
class _Trial:
    setup: Path
    files: list[Path]

    def own(self, ending: str) -> list[Path]:
        return named(self.files, re.escape(self.setup.stem) + ending)

    @property
    def cuts(self) -> dict[int, Path]:
        return {int(file.stem.rpartition("_")[2]): file for file in self.own(r"_\d+\.cut")}

    def channels(self, kind: str) -> dict[int, Path]:
        return {int(file.suffix[4:] or 1): file for file in self.own(rf"\.{kind}\d*")}


def find(files: list[Path]) -> list[Source]:
    setup = only(files, r".+\.set")
    return joined([setup], files) if setup else []


def joined(setups: list[Path], files: list[Path]) -> list[Source]:
    """One session from trials, each an epoch at the time of day that its `.set` file gives."""
    trials = [_Trial(setup, [f for f in files if f.parent == setup.parent]) for setup in setups]

    def own(ending: str) -> list[Path]:
        return [file for trial in trials for file in trial.own(ending)]

    sources = [
        Source("spikes", own(r"_\d+\.cut") and own(r"(\.\d+|_\d+\.cut)"), partial(_spikes, trials)),
        Source("position", own(r"\.pos"), partial(_position, trials)),
        Source("lfp", own(r"\.e(eg|gf)\d*"), partial(_lfp, trials)),
        Source("epochs", setups, partial(_epochs, trials)),
    ]
    return [source for source in sources if source.files]


def _timed(trials: list[_Trial]) -> list[tuple[_Trial, float]]:
    """Each trial with its start in seconds from the first, in order of time."""
    if len(trials) == 1:
        return [(trials[0], 0.0)]
    ordered = sorted(trials, key=_began)
    return [(trial, (_began(trial) - _began(ordered[0])).total_seconds()) for trial in ordered]


def _began(trial: _Trial) -> datetime:
    values = _Header.read(trial.setup).values
    with parsing(trial.setup, "a trial_date and trial_time"):
        day, month, year = values["trial_date"].split()[-3:]
        date = f"{year}-{_MONTHS.index(month[:3].lower()) + 1}-{day} {values['trial_time']}"
        return datetime.strptime(date, "%Y-%m-%d %H:%M:%S")


def _epochs(trials: list[_Trial], _: Context) -> RawTable:
    rows = [
        (trial.setup.stem, start_s, start_s + _Header.read(trial.setup).number("duration"))
        for trial, start_s in _timed(trials)
    ]
    return RawTable(trials[0].setup, pd.DataFrame(rows, columns=["name", "start", "stop"]))


def _spikes(trials: list[_Trial], context: Context) -> RawSpikes:
    if len({frozenset(trial.cuts) for trial in trials}) > 1:
        problem = "the trials do not have .cut files for the same tetrodes"
        raise InputError(trials[0].setup.parent, problem, "Cut the trials together.")
    if len(trials) > 1:
        context.note("A cluster number is taken to be the same cell in all Axona trials.")
    pieces = defaultdict(list)
    for trial, start_s in _timed(trials):
        for tetrode, cut in trial.cuts.items():
            time_s = start_s + _spike_times(trial.setup.with_suffix(f".{tetrode}"))
            for cluster, train in conventions.split_trains(cut, time_s, _clusters(cut)).items():
                if cluster:  # 0 holds the spikes that were not cut
                    pieces[f"{tetrode}.{cluster}"].append(train)
    trains = {name: np.concatenate(parts) for name, parts in pieces.items()}
    return RawSpikes(min(trials[0].cuts.values()), trains)


def _spike_times(file: Path) -> np.ndarray:
    """Each channel of a spike has a big-endian timestamp and then its waveform."""
    with parsing(file, "an Axona tetrode file"):
        header = _Header.read(file)
        waveform = int(header.number("samples_per_spike") * header.number("bytes_per_sample"))
        size = int(header.number("num_chans")) * (4 + waveform)
        spike = np.dtype({"names": ["ticks"], "formats": [">u4"], "itemsize": size})
        return np.array(header.records(spike, "num_spikes")["ticks"]) * (
            1 / header.number("timebase")
        )


def _clusters(cut: Path) -> np.ndarray:
    listed = re.search(rb"Exact_cut_for.*\n", content := as_utf8(read_bytes(cut), cut))
    if not listed:
        raise damaged(cut, "has no list of clusters (Exact_cut_for)")
    with parsing(cut, "a list of clusters"):
        return np.array(content[listed.end() :].split(), int)


def _position(trials: list[_Trial], context: Context) -> RawPosition:
    headers = [(_Header.read(f), start_s) for t, start_s in _timed(trials) for f in t.own(r"\.pos")]
    sample = np.dtype([("frame", ">u4"), ("lights", ">u2", 4), ("rest", "V8")])
    times, lights = [], []
    for header, start_s in headers:
        pixels = header.records(sample, "num_pos_samples")["lights"]
        # The frame counter does not keep time; the samples are evenly spaced.
        times.append(start_s + np.arange(len(pixels)) * (1 / header.number("sample_rate")))
        relative = headers[0][0].number("pixels_per_metre") / header.number("pixels_per_metre")
        lights.append(np.where(pixels == _LOST, np.nan, pixels * relative))
    xy, heading = conventions.between_lights(np.concatenate(lights))
    # Labs often leave pixels_per_metre at its default, so a given length overrules it.
    scale = (
        None if context.given.track.length_cm else 100 / headers[0][0].number("pixels_per_metre")
    )
    return RawPosition(
        headers[0][0].file, np.concatenate(times), xy, heading, scale, in_pixels=True
    )


def _lfp(trials: list[_Trial], context: Context) -> RawLfp | None:
    """The channels that all trials have, at the higher rate if they all have that."""
    for kind in ("egf", "eeg"):
        if numbers := sorted(set.intersection(*(set(trial.channels(kind)) for trial in trials))):
            break
    else:
        context.note("The Axona trials have no LFP channel in common.")
        return None
    timed = _timed(trials)
    pieces = [[_Channel.open(trial, kind, number) for number in numbers] for trial, _ in timed]
    edges = np.cumsum([0, *(min(channel.length for channel in piece) for piece in pieces)])

    def read(channels: Sequence[int], first: int, last: int) -> np.ndarray:
        ranges = zip(pieces, np.diff(edges), first - edges, last - edges, strict=False)
        parts = [
            np.column_stack([piece[c].microvolts(*np.clip([low, high], 0, size)) for c in channels])
            for piece, size, low, high in ranges
        ]
        return np.concatenate(parts)

    header = pieces[0][0].header
    whole = gapless_lfp(header.file, (0, len(numbers)), read, context, header.number("sample_rate"))
    start_s = whole.segment_start_s + [start_s for _, start_s in timed]
    segments = np.column_stack([edges[:-1], edges[1:]])
    return RawLfp(header.file, whole.rate_hz, len(numbers), segments, start_s, read)


@dataclass(frozen=True)
class _Channel:
    header: _Header
    dtype: np.dtype
    length: int
    gain: float

    @classmethod
    def open(cls, trial: _Trial, kind: str, number: int) -> "_Channel":
        header, setup = _Header.read(trial.channels(kind)[number]), _Header.read(trial.setup)
        dtype = np.dtype(f"<i{header.number('bytes_per_sample'):.0f}")
        length = len(header.records(dtype, f"num_{kind.upper()}_samples"))
        amplification = setup.number(f"gain_ch_{setup.number(f'EEG_ch_{number}') - 1:.0f}")
        full_scale_uv = 1000 * setup.number("ADC_fullscale_mv") / amplification
        return cls(header, dtype, length, full_scale_uv / 2 ** (8 * dtype.itemsize - 1))

    def microvolts(self, first: int, last: int) -> np.ndarray:
        offset = self.header.offset + first * self.dtype.itemsize
        counts = np.fromfile(self.header.file, self.dtype, last - first, offset=offset)
        return counts * np.float32(self.gain)
