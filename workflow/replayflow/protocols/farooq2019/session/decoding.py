"""Decoding of position during the run, each direction on its own."""

import numpy as np
import pandas as pd

from replayflow import intervals
from replayflow.analysis.decoding import Decoder
from replayflow.analysis.laps import travelling
from replayflow.analysis.run_decoding import decode_run, lap_folds, whole_windows
from replayflow.intervals import Intervals
from replayflow.protocols.common.decoding import summarise_decoding
from replayflow.protocols.common.inputs import Session
from replayflow.protocols.common.templates import Template, get_templates
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.protocols.farooq2019.session.maps import make_template
from replayflow.recording.model import Recording
from replayflow.result import Result


def decode_runs(session: Session, parameters: Parameters) -> Result:
    recording, result = session.recording, Result()
    templates, laps = get_templates(session.result("maps")), session.result("maps").table("laps")
    for number, run in enumerate(recording.require_track_runs(), 1):
        with result.attempt(f"decoding of {run.name}"):
            own = [template for template in templates if template.run == run.name]
            decoded = [_decode(recording, template, laps, parameters) for template in own]
            rng = session.stream.rng(run.name)
            errors = summarise_decoding(decoded, recording.track, parameters.shuffles, rng)
            labels = {"epoch": run.name, "run_number": number}
            n_cells = len(np.unique(np.concatenate([template.cells for template in own])))
            result.append("decoding", [labels | {"n_cells": n_cells} | errors])
            for template, windows in zip(own, decoded, strict=True):
                result.append("decoded_run", windows.assign(**labels, template=template.name))
    return result


def _decode(
    recording: Recording, template: Template, laps: pd.DataFrame, parameters: Parameters
) -> pd.DataFrame:
    p, run, direction = parameters.decoding, recording.epoch(template.run), template.direction
    position = recording.require_position()

    def train(left_out: Intervals) -> tuple[np.ndarray, Decoder]:
        # Place cells are chosen again in each fold, so that held-out laps have no say at all.
        made = make_template(recording, run, direction, parameters.maps, left_out)
        return made.cells, Decoder(made.maps.rates_hz, p.window_s, None, parameters.maps.floor_hz)

    running = travelling(position, recording.task_time(run), p.min_speed_cm_s, direction)
    own = laps[(laps["epoch"] == run.name) & (laps["direction"] == direction)]
    folds = lap_folds(intervals.from_table(own), p.folds)
    windows = whole_windows(running, p.window_s)
    return decode_run(recording.spikes, position, recording.track, windows, folds, train)
