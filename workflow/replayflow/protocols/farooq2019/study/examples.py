"""Example frames: in each group, the clearest of each kind in PRE and in POST."""

from replayflow.analysis.decoding import Decoder, event_windows
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.common.matrices import matrix_rows
from replayflow.protocols.common.templates import get_templates
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.protocols.farooq2019.study.tables import first_runs
from replayflow.result import Result


def pick_examples(study: Study, parameters: Parameters) -> Result:
    events = first_runs(study, "events").query("kind != 'none'")
    clarity = events["sequence_score"].where(events["significant"], events["line_score"])
    ranked = events.loc[clarity.sort_values(ascending=False, kind="stable").index]
    best = ranked.groupby(["group", "role", "kind"]).head(1).sort_index().reset_index(drop=True)
    result, bin_s = Result(), parameters.sequences.bin_s
    for example, frame in best.iterrows():
        session = study.session(frame["animal"], frame["session"])
        template = {t.name: t for t in get_templates(session.result("maps"))}[frame["template"]]
        windows = event_windows(
            frame["start_s"], frame["stop_s"], bin_s, parameters.examples.step_s
        )
        decoder = Decoder(template.maps.rates_hz, bin_s, None, parameters.maps.floor_hz)
        posterior = decoder.posterior(session.recording.spikes.count(windows)[:, template.cells])
        result.append("example_posteriors", matrix_rows(posterior, example=example))
        length = {"example": example, "track_length_cm": template.maps.track.length_cm}
        result.append("examples", [frame.to_dict() | length])
    return result
