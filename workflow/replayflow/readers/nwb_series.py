"""Position and LFP of an NWB file."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

import h5py
import numpy as np

from replayflow.readers import conventions
from replayflow.readers.binary import PIECE_VALUES, Read, gapless_lfp
from replayflow.readers.nwb_file import (
    choose,
    column,
    file_of,
    groups,
    name_of,
    open_nwb,
    text,
    type_of,
    values,
)
from replayflow.readers.nwb_tables import electrode_regions
from replayflow.readers.source import Context, damaged, parsing
from replayflow.recording import geometry
from replayflow.recording.raw import RawLfp, RawPosition

_USUAL_SPAN_CM = (15, 2000)
_MIN_RATE_HZ = 0.5


def read_position(nwb: h5py.File, context: Context) -> RawPosition | None:
    """One series, or several that follow one another, as when each epoch has its own."""
    spatial = groups(nwb, "SpatialSeries")
    compass = [s for s in spatial if type_of(s.parent) == "CompassDirection"]
    if wanted := context.given.position.series:
        candidates = choose(spatial, wanted, "position.series", file_of(nwb))
    else:
        candidates = [s for s in spatial if s not in compass and type_of(s.parent) != "EyeTracking"]
        candidates = [s for s in candidates if _width(s) > 1] or candidates
        candidates = [s for s in candidates if s.name.startswith("/processing")] or candidates
    found = [_position(series, compass, context) for series in candidates if len(series["data"])]
    if not found:
        return None
    ordered = sorted(found, key=lambda piece: piece.time_s[0])
    if not all(_follows(before, after) for before, after in pairwise(ordered)):
        context.note(
            f"Of {len(found)} position series, {name_of(candidates[0])} is read; "
            "position.series in session.yaml chooses another."
        )
        return found[0]
    headings = [np.full(len(p.xy), np.nan) if p.heading is None else p.heading for p in ordered]
    return replace(
        ordered[0],
        time_s=np.concatenate([piece.time_s for piece in ordered]),
        xy=np.concatenate(
            [p.xy * (p.cm_per_unit or 1) / (ordered[0].cm_per_unit or 1) for p in ordered]
        ),
        heading=np.concatenate(headings),
        shape=next(filter(None, (piece.shape for piece in ordered)), None),
    )


def _follows(before: RawPosition, after: RawPosition) -> bool:
    alike = (before.cm_per_unit is None) == (after.cm_per_unit is None)
    return alike and before.time_s[-1] <= after.time_s[0]


def _width(series: h5py.Group) -> int:
    return int(np.prod(series["data"].shape[1:]))


def _position(series: h5py.Group, compass: list[h5py.Group], context: Context) -> RawPosition:
    xy = values(series["data"]).astype(float).reshape(-1, _width(series))[:, :2]
    time_s = _times(series, context)
    headings = (s for s in compass if _width(s) == 1 and np.array_equal(_times(s, context), time_s))
    heading = next((values(s["data"]).astype(float).ravel() for s in headings), None)
    unit = text(series["data"].attrs.get("unit", ""))
    scale = _cm_per_unit(series, unit, xy, context)
    shape = conventions.shape_in_name(series.name)
    return RawPosition(file_of(series), time_s, xy, heading, scale, "pix" in unit.lower(), shape)


def _times(series: h5py.Group, context: Context) -> np.ndarray:
    samples = len(series["data"])
    if "timestamps" in series:
        if len(time_s := values(series["timestamps"])) != samples:
            raise damaged(
                file_of(series), f"{series.name} has {len(time_s)} times for {samples} samples"
            )
        return time_s.astype(float)
    start_s, rate_hz = _timing(series)
    if rate_hz < _MIN_RATE_HZ:
        context.note(f"The rate of {name_of(series)}, {rate_hz:.4g}, is taken as its period in s.")
        rate_hz = 1 / rate_hz
    return start_s + np.arange(samples) / (context.given.position.rate_hz or rate_hz)


def _timing(series: h5py.Group) -> tuple[float, float]:
    start = series["starting_time"]
    return float(np.ravel(start[()])[0]), float(start.attrs["rate"])


def _cm_per_unit(series: h5py.Group, unit: str, xy: np.ndarray, context: Context) -> float | None:
    """Some files name the unit that the numbers already have, and give a conversion as well."""
    if (unit_cm := conventions.cm_per_unit(unit)) is None:
        return None
    declared = unit_cm * float(f"{series['data'].attrs.get('conversion', 1):.7g}")  # a float32
    tracked = xy[np.isfinite(xy).all(axis=1)]
    span, (low, high) = geometry.span(tracked) if len(tracked) else 0, _USUAL_SPAN_CM
    if not low <= span * declared <= high and low <= span * unit_cm <= high:
        context.note(f"{name_of(series)} is plausible only without its conversion, and is read so.")
        return unit_cm
    return declared


def read_lfp(nwb: h5py.File, context: Context) -> RawLfp | None:
    electrical = groups(nwb, "ElectricalSeries")
    if wanted := context.given.lfp.series:
        candidates = choose(electrical, wanted, "lfp.series", file_of(nwb))
    else:
        candidates = [
            s for s in electrical if type_of(s.parent) == "LFP" or "lfp" in s.name.lower()
        ]
    if not candidates and not electrical:
        return None
    if len(candidates) != 1:
        context.note(
            f"Of the series {', '.join(map(name_of, electrical))}, "
            f"{name_of(candidates[0]) if candidates else 'none'} is read as LFP; "
            "lfp.series in session.yaml chooses one."
        )
    return _lfp(candidates[0], context) if candidates and len(candidates[0]["data"]) > 1 else None


def _lfp(series: h5py.Group, context: Context) -> RawLfp:
    file, shape = file_of(series), (len(series["data"]), _width(series))
    if "timestamps" not in series or context.given.lfp.rate_hz:
        start_s, rate_hz = (
            (series["timestamps"][0], None) if "timestamps" in series else _timing(series)
        )
        raw = gapless_lfp(file, shape, _reader(series), context, rate_hz, start_s)
    else:
        rate_hz, segments, starts_s = _segments(series)
        raw = gapless_lfp(file, shape, _reader(series), context, rate_hz, starts_s[0])
        starts_s += raw.segment_start_s[0] - starts_s[0]
        raw = replace(raw, segment_samples=segments, segment_start_s=starts_s)
    return replace(raw, skipped=_skipped(series, context))


def _segments(series: h5py.Group) -> tuple[float, np.ndarray, np.ndarray]:
    """The mean rate, and the first sample, end and start time of each stretch between gaps."""
    stamps, total = series["timestamps"], len(series["data"])
    period_s = np.median(np.diff(stamps[:100_000]))
    if len(stamps) != total or not period_s > 0:
        raise damaged(file_of(series), f"the timestamps of {series.name} do not fit its samples")
    firsts, starts_s, gaps_s = [0], [stamps[0]], 0.0
    for low in range(0, total, PIECE_VALUES):
        step_s = np.diff(time_s := stamps[low : low + PIECE_VALUES + 1])
        if not (step_s >= 0).all():
            raise damaged(file_of(series), f"the timestamps of {series.name} do not ascend")
        gaps = np.flatnonzero(step_s > 2.5 * period_s)
        firsts += (low + gaps + 1).tolist()
        starts_s += time_s[gaps + 1].tolist()
        gaps_s += step_s[gaps].sum()
    rate_hz = (total - len(firsts)) / (stamps[-1] - stamps[0] - gaps_s)
    return round(rate_hz, 6), np.column_stack([firsts, [*firsts[1:], total]]), np.array(starts_s)


def _skipped(series: h5py.Group, context: Context) -> tuple[int, ...]:
    if "electrodes" not in series or len(series["electrodes"]) != _width(series):
        return ()
    rows, table = values(series["electrodes"]), series.file[series["electrodes"].attrs["table"]]
    regions = np.array(electrode_regions(table), object)[rows].tolist()
    bad = np.array(column(table, "bad_electrode", "bad_channel") or [False] * len(table["id"]))
    marked = np.flatnonzero(bad[rows]).tolist() if bad.dtype == bool else []
    return tuple(sorted({*marked, *conventions.channels_elsewhere(regions, context)}))


def _reader(series: h5py.Group) -> Read:
    """Reads only the columns of chunks that hold a wanted channel, as each must be unpacked."""
    file, name, data = file_of(series), series["data"].name, series["data"]
    width = data.chunks[1] if data.chunks and data.ndim > 1 else _width(series)
    step = max(1, PIECE_VALUES // max(width, 1))
    reopened = cache(lambda: open_nwb(file)[name])

    def read(channels: Sequence[int], first: int, last: int) -> np.ndarray:
        wanted, found = np.array(channels), np.empty((last - first, len(channels)), np.float32)
        with parsing(file, "LFP"):
            for left in np.unique(wanted // width) * width:
                here = (wanted >= left) & (wanted < left + width)
                for low in range(first, last, step):
                    rows = slice(low, min(low + step, last))
                    piece = reopened()[(rows, slice(left, left + width))[: reopened().ndim]]
                    piece = piece.reshape(len(piece), -1)[:, wanted[here] - left]
                    found[low - first : rows.stop - first, here] = piece
        return found

    return read
