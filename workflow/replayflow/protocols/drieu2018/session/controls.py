"""Theta sequences again, with fewer cells, with fewer spikes, and with maps of single laps.

The paper matches Active and Passive 2 to Passive 1, its poorest condition. Here each direction's
templates are matched to whichever is poorest, and that one is left as it is.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from replayflow import intervals
from replayflow.errors import Unavailable
from replayflow.protocols.common.inputs import Session
from replayflow.protocols.common.templates import Template, get_templates
from replayflow.protocols.drieu2018.names import CELL_COUNT, FIELD_VARIABILITY, SPIKE_COUNT, THETA
from replayflow.protocols.drieu2018.parameters import Parameters
from replayflow.protocols.drieu2018.session import cycles
from replayflow.protocols.drieu2018.session.cycles import Scored, score_cycles
from replayflow.protocols.drieu2018.session.templates import laps_of, retrained
from replayflow.result import Result
from replayflow.streams import Stream


def run_controls(session: Session, parameters: Parameters) -> Result:
    templates, result = get_templates(session.result("maps")), Result()
    session.result("sequences").table("theta_cycles")
    for template in templates:
        peers = [other for other in templates if other.direction == template.direction]
        for analysis, control in _CONTROLS.items():
            with result.attempt(f"control for {analysis} in {template.name}"):
                if len(peers) < 2 and analysis != FIELD_VARIABILITY:
                    raise Unavailable("there is only one condition, so there is nothing to match")
                stream = session.stream.child(analysis, template.name)
                parts = control(session, template, peers, parameters, stream, result)
                if parts is None:
                    _unchanged(session.result("sequences"), template, analysis, result)
                else:
                    cycles.record(result, Scored.joined(parts), template, analysis, parameters)
    return result


def _fewer_cells(
    session: Session,
    template: Template,
    peers: list[Template],
    parameters: Parameters,
    stream: Stream,
    result: Result,
) -> list[Scored] | None:
    recording, p = session.recording, parameters.controls
    if (fewest := min(len(peer.cells) for peer in peers)) == len(template.cells):
        return None
    windows = cycles.cycles_within(session, cycles.running_of(recording, template, parameters))
    parts = []
    for repeat in range(p.cell_subsets):
        subset = template.of_cells(
            stream.rng("cells", repeat).permutation(len(template.cells))[:fewest]
        )
        own = stream.child(repeat)
        parts += score_cycles(
            recording, subset, windows, parameters, own, at_most=p.cycles_per_subset
        )
    return parts


def _fewer_spikes(
    session: Session,
    template: Template,
    peers: list[Template],
    parameters: Parameters,
    stream: Stream,
    result: Result,
) -> list[Scored] | None:
    """Spikes are removed at random, so the most active cells lose most, and maps are made anew."""
    recording, parts = session.recording, None
    share = min(np.median(_rates_hz(peer)) for peer in peers) / np.median(_rates_hz(template))
    if share < 1:
        running = cycles.running_of(recording, template, parameters)
        spikes = recording.spikes.during(running)
        kept = stream.rng("spikes").random(len(spikes.time_s)) < share
        thinned = replace(recording, spikes=spikes.where(kept))
        template = retrained(thinned, template, running, parameters.maps)
        windows = cycles.cycles_within(session, running)
        parts = score_cycles(thinned, template, windows, parameters, stream)
    rates = {"analysis": SPIKE_COUNT, "condition": template.run, "value": _rates_hz(template)}
    result.append("matched_values", pd.DataFrame(rates))
    return parts


def _lap_by_lap(
    session: Session,
    template: Template,
    peers: list[Template],
    parameters: Parameters,
    stream: Stream,
    result: Result,
) -> list[Scored]:
    recording, parts = session.recording, []
    running = cycles.running_of(recording, template, parameters)
    for number, lap in enumerate(laps_of(session.result("maps"), template)):
        spans = intervals.intersect(running, lap)
        own = retrained(recording, template, spans, parameters.maps)
        windows = cycles.cycles_within(session, spans)
        parts += score_cycles(recording, own, windows, parameters, stream.child(number))
    return parts


def _rates_hz(template: Template) -> np.ndarray:
    return template.maps.n_spikes / template.maps.occupancy_s.sum()


def _unchanged(sequences: Result, template: Template, analysis: str, result: Result) -> None:
    for name in ("cycle_scores", "sweeps", "score_slope"):
        table = sequences.table(name)
        rows = table[(table["analysis"] == THETA) & (table["template"] == template.name)]
        result.append(name, rows.assign(analysis=analysis))


_CONTROLS = {CELL_COUNT: _fewer_cells, SPIKE_COUNT: _fewer_spikes, FIELD_VARIABILITY: _lap_by_lap}
