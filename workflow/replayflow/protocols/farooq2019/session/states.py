"""Slow-wave sleep: immobility with a theta/delta ratio below its mean."""

from functools import cache

from replayflow.analysis import spectra, states
from replayflow.intervals import Intervals
from replayflow.protocols.common.inputs import Session
from replayflow.protocols.common.sleep import score_sleeps
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.recording.model import Epoch
from replayflow.result import Result


def score_states(session: Session, parameters: Parameters) -> Result:
    recording, p = session.recording, parameters.states

    @cache
    def channel() -> int:
        runs = recording.run_time
        return spectra.best_theta_channel(recording.require_lfp(), p.theta_hz, runs)

    def score(sleep: Epoch, still: Intervals) -> dict[str, Intervals]:
        ratio = states.amplitude_ratio(
            recording.require_lfp(),
            channel(),
            sleep.span,
            theta_hz=p.theta_hz,
            delta_hz=p.delta_hz,
            sd_s=p.smoothing_sd_s,
        )
        nrem = states.nrem_sleep(
            ratio,
            still,
            below=ratio.mean_sd()[0],
            ceiling=p.max_ratio,
            min_still_s=p.min_still_s,
            max_break_s=p.max_twitch_s,
        )
        rem = states.rem_sleep(
            ratio,
            still,
            nrem,
            above=p.max_ratio,
            max_delay_s=p.max_rem_delay_s,
            max_break_s=p.max_twitch_s,
        )
        return {"nrem": nrem, "rem": rem}

    return score_sleeps(recording, p.still_cm_s, score)
