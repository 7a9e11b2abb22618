"""The scale of the tracking, and the track that it follows."""

from dataclasses import replace

import numpy as np

from replayflow import intervals
from replayflow.errors import InputError
from replayflow.intervals import Intervals
from replayflow.recording import geometry, tracking
from replayflow.recording.description import Description, TrackDescription
from replayflow.recording.model import Recording
from replayflow.recording.position import Track
from replayflow.recording.raw import RawPosition
from replayflow.recording.track_fit import SET_SCALE, Runs, fit_track
from replayflow.recording.tracking import Samples

_MAX_USUAL_SPEED_CM_S = 250.0


def in_centimetres(
    samples: Samples, raw: RawPosition, recording: Recording, given: Description, notes: list[str]
) -> tuple[Samples, Track]:
    stated = given.position.cm_per_unit or raw.cm_per_unit
    unit_cm = np.broadcast_to(stated or 1.0, 2)
    described = _track_description(raw, recording, given.track, unit_cm)
    spans = recording.track_time if described.shape != "open" else recording.run_time
    runs = _runs(replace(samples, xy=samples.xy * unit_cm), spans)
    if not stated and not (runs and described.length_cm):
        if raw.in_pixels:
            raise InputError(raw.file, "position is in pixels, and no scale is given", SET_SCALE)
        notes.append(f"No scale is given, so position is taken to be in cm. {SET_SCALE}")
    if runs is None:
        if recording.runs:
            notes.append("The tracking shows no movement in any run, so there is no track.")
        return replace(samples, xy=samples.xy * unit_cm), Track("open")
    track, scale = fit_track(runs, described, bool(stated), notes)
    if not stated and described.length_cm:
        notes.append(f"The track's length gives a scale of {scale:.4g} cm per position unit.")
    return replace(samples, xy=samples.xy * unit_cm * scale), track


def check_speed(samples: Samples, recording: Recording) -> None:
    lag = max(1, round(0.25 / samples.period_s))
    xy = tracking.running_median(samples.xy, max(3, 2 * lag))
    time_s = samples.time_s
    speed = np.hypot(*(xy[lag:] - xy[:-lag]).T) / (time_s[lag:] - time_s[:-lag])
    speed = speed[intervals.contains(recording.run_time, time_s[lag:]) & np.isfinite(speed)]
    if len(speed) and (usual := np.percentile(speed, 90)) > _MAX_USUAL_SPEED_CM_S:
        problem = (
            f"the animal would exceed {usual:.0f} cm/s for a tenth of its runs, "
            "so position is probably in pixels or millimetres"
        )
        raise InputError(samples.file, problem, SET_SCALE)


def _track_description(
    raw: RawPosition, recording: Recording, given: TrackDescription, unit_cm: np.ndarray
) -> TrackDescription:
    """session.yaml's track, completed by the epochs and the file, with its path scaled."""
    shapes = {run.shape or given.shape for run in recording.runs}
    tracks = sorted(shape for shape in shapes if shape and shape != "open")
    if len(tracks) > 1:
        problem = f"the runs are on a {' and a '.join(tracks)} track, but a session has one track"
        raise InputError(raw.file, problem, "List the recording once for each track.")
    shape = tracks[0] if tracks else "open" if shapes == {"open"} else given.shape or raw.shape
    if shape == "open" and given.shape not in (None, "open"):
        # No run is on the track described, so its length says nothing of the field's size.
        given = given.model_copy(update={"length_cm": None})
    path = given.path and [tuple(point) for point in np.array(given.path) * unit_cm]
    return given.model_copy(update={"shape": shape, "path": path})


def _runs(samples: Samples, spans: Intervals) -> Runs | None:
    kept = intervals.contains(spans, samples.time_s) & np.isfinite(samples.xy[:, 0])
    if kept.sum() < 10:
        return None
    lag = min(max(1, round(0.25 / samples.period_s)), kept.sum() // 2)
    xy = tracking.running_median(samples.xy[kept], max(3, 2 * lag))
    travel = np.hypot(*(xy - np.roll(xy, lag, axis=0)).T)
    travel = tracking.running_median(travel[:, None], 4 * lag)[:, 0]  # a jump is not running
    moving = travel >= 0.3 * np.percentile(travel, 98)
    return Runs(xy, moving, samples.file) if geometry.span(xy[moving]) > 0 else None
