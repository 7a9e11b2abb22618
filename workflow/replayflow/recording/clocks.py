"""The check that all streams of a session count seconds on one clock."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from replayflow import intervals
from replayflow.errors import InputError
from replayflow.recording.model import Epoch
from replayflow.recording.raw import RawSession

MAX_DURATION_S = 7 * 86400
MAX_TIME_S = 1e10  # admits Unix time, which a float still resolves to two microseconds
_OTHER_UNIT_RATIO = 200  # no recording is this much longer or shorter than its epochs


@dataclass(frozen=True)
class Stream:
    name: str
    file: Path
    start_s: float
    stop_s: float

    @property
    def duration_s(self) -> float:
        return self.stop_s - self.start_s

    @property
    def continuous(self) -> bool:
        """Recorded throughout, as opposed to bouts that may lie anywhere."""
        return self.name in ("spikes", "position", "LFP")

    def __str__(self) -> str:
        return f"{self.name} {self.start_s:.10g} to {self.stop_s:.10g} s"


def streams_of(raw: RawSession) -> list[Stream]:
    """The time range of each part but the epochs."""
    times: dict[str, tuple[Path, np.ndarray]] = {}
    if raw.spikes:
        times["spikes"] = raw.spikes.file, np.concatenate([[], *raw.spikes.trains.values()])
    if raw.position:
        times["position"] = raw.position.file, raw.position.time_s
    if raw.lfp:
        times["LFP"] = raw.lfp.file, raw.lfp.range_s
    if raw.features:
        times["features"] = raw.features.file, raw.features.rows["time"].to_numpy()
    for name, table in (("trials", raw.trials), ("states", raw.states)):
        if table:
            times[name] = table.file, table.rows[["start", "stop"]].to_numpy(float)
    return [
        Stream(name, file, float(np.nanmin(values)), float(np.nanmax(values)))
        for name, (file, values) in times.items()
        if not np.isnan(values).all()
    ]


def check_clocks(
    streams: list[Stream], epochs: tuple[Epoch, ...], epochs_file: Path, notes: list[str]
) -> None:
    """Refuse streams that cannot belong to these epochs, and note those that cover only part."""
    whole = Stream("epochs", epochs_file, epochs[0].start_s, epochs[-1].stop_s)
    faults = [(stream, fault) for stream in streams if (fault := _fault(stream, whole, epochs))]
    if (excess := _excess(whole)) or len(faults) == len(streams) > 1:
        faults = [(whole, excess or "the epochs fit none of the other streams")]
    if faults:
        ranges = "; ".join(map(str, [whole, *streams]))
        problem = f"{', and '.join(fault for _, fault in faults)} ({ranges})"
        remedy = (
            "Give all times in seconds (not ms or samples) on one clock, check any `rate_hz` "
            "and `start_s` in session.yaml, and delete stray timestamps."
        )
        raise InputError(faults[0][0].file, problem, remedy)
    for stream in streams:
        if stream.continuous:
            _note_coverage(stream, _expected(stream, epochs), notes)


def _excess(stream: Stream) -> str | None:
    if stream.duration_s <= MAX_DURATION_S and abs(stream.stop_s) <= MAX_TIME_S:
        return None
    return f"the times of the {stream.name} exceed the limit of {MAX_DURATION_S // 86400} days"


def _expected(stream: Stream, epochs: tuple[Epoch, ...]) -> list[Epoch]:
    """The epochs that a stream should cover: labs often track only the runs."""
    runs = [epoch for epoch in epochs if epoch.kind == "run"]
    return runs if runs and stream.name in ("position", "trials") else list(epochs)


def _fault(stream: Stream, whole: Stream, epochs: tuple[Epoch, ...]) -> str | None:
    expected = intervals.union(*(epoch.span for epoch in _expected(stream, epochs)))
    ratio = stream.duration_s / whole.duration_s
    if ratio > _OTHER_UNIT_RATIO:
        return f"the times of the {stream.name} span {ratio:.4g} times as long as the epochs"
    span = [stream.start_s, stream.stop_s]
    covered = intervals.total(intervals.intersect(expected, span)) / intervals.total(expected)
    inside_s = min(stream.stop_s, whole.stop_s) - max(stream.start_s, whole.start_s)
    shifted = stream.continuous and covered < 0.75 and inside_s < 0.75 * stream.duration_s
    if inside_s < 0 or shifted:
        return f"the {stream.name} and the epochs are on different clocks"
    if stream.continuous and 0 < stream.duration_s < intervals.total(expected) / _OTHER_UNIT_RATIO:
        return f"the epochs span {1 / ratio:.4g} times as long as the {stream.name}"
    return _excess(stream)


def _note_coverage(stream: Stream, epochs: list[Epoch], notes: list[str]) -> None:
    for epoch in epochs:
        missed_s = intervals.total(intervals.subtract(epoch.span, [stream.start_s, stream.stop_s]))
        if missed_s > max(10, 0.05 * (epoch.stop_s - epoch.start_s)):
            notes.append(f"{missed_s:.0f} s of epoch '{epoch.name}' lie outside the {stream}.")
