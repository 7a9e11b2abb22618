"""Laps, rate maps and place cells: one template for each run and direction."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replayflow import intervals
from replayflow.analysis.laps import DIRECTIONS, find_laps, find_legs, travelling
from replayflow.analysis.maps import rate_maps, spatial_information
from replayflow.errors import Unavailable
from replayflow.protocols.common.inputs import Session
from replayflow.protocols.common.templates import Template, put_templates
from replayflow.protocols.farooq2019.parameters import Laps, Maps, Parameters
from replayflow.recording.model import Epoch, Recording
from replayflow.result import Result


def build_maps(session: Session, parameters: Parameters) -> Result:
    recording, result, templates = session.recording, Result(), []
    recording.require_spikes()
    for number, run in enumerate(recording.require_track_runs(), 1):
        laps = _laps(recording, run, parameters.laps)
        result.append("laps", laps.assign(epoch=run.name, run_number=number))
        for direction, name in DIRECTIONS.items():
            with result.attempt(f"{name} maps of {run.name}"):
                if (n_laps := sum(laps["direction"] == direction)) < parameters.laps.min_laps:
                    raise Unavailable(f"the animal ran {n_laps} {name} laps in {run.name}")
                template = make_template(recording, run, direction, parameters.maps)
                if not len(template.cells):
                    raise Unavailable(f"no cell is a place cell on {name} laps of {run.name}")
                templates.append(template)
                cells = _place_cells(recording, template)
                result.append("place_cells", cells.assign(run_number=number))
    put_templates(result, templates)
    return result


def make_template(
    recording: Recording, run: Epoch, direction: int, p: Maps, left_out: ArrayLike = ()
) -> Template:
    """The maps of the place cells, from running in one direction outside `left_out`."""
    position, pyramidal = recording.require_position(), recording.pyramidal
    spans = intervals.subtract(recording.task_time(run), left_out)
    maps = rate_maps(
        recording.spikes.between(run.start_s, run.stop_s).of_units(pyramidal),
        position,
        recording.track,
        travelling(position, spans, p.min_speed_cm_s, direction),
        p.bin_cm,
        p.smoothing_sd_cm,
    )
    template = Template(f"{run.name} {DIRECTIONS[direction]}", run.name, direction, pyramidal, maps)
    return template.of_cells((maps.peak_hz > p.min_peak_hz) & (maps.n_spikes >= p.min_spikes))


def _laps(recording: Recording, run: Epoch, p: Laps) -> pd.DataFrame:
    position, track = recording.require_position(), recording.track
    legs = find_legs(
        position, track, recording.task_time(run), p.turn_track_share * track.length_cm
    )
    return find_laps(position, legs, p.min_track_share * track.length_cm, p.min_speed_cm_s)


def _place_cells(recording: Recording, template: Template) -> pd.DataFrame:
    maps = template.maps
    return pd.DataFrame(
        {
            "epoch": template.run,
            "template": template.name,
            "unit": np.asarray(recording.units["unit"])[template.cells],
            "peak_hz": maps.peak_hz,
            "peak_cm": maps.peak_cm,
            "information_bits": spatial_information(maps.rates_hz, maps.occupancy_s),
        }
    )
