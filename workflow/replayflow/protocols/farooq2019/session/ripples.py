"""Ripples in slow-wave sleep and in immobility on the track."""

import numpy as np

from replayflow.analysis import filters, ripples
from replayflow.errors import Unavailable
from replayflow.protocols.common.inputs import Session
from replayflow.protocols.common.sleep import quiet_time
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.result import Result


def detect_ripples(session: Session, parameters: Parameters) -> Result:
    recording, p = session.recording, parameters.ripples
    lfp = recording.require_lfp()
    channels = ripples.ripple_channels(lfp, p.band_hz)
    result = Result(attrs={"channels": channels})
    result.note(f"Ripples are detected on LFP channels {', '.join(map(str, channels))}.")
    for epoch in recording.epochs:
        with result.attempt(f"ripples in {epoch.name}"):
            quiet = quiet_time(recording, session.result("states"), epoch, p.still_cm_s)
            power = filters.power(lfp, channels, p.band_hz, epoch.span)
            if not len(power.values):
                raise Unavailable("the LFP does not cover this epoch")
            found = ripples.find_ripples(
                filters.smoothed(power, p.smoothing_sd_s),
                quiet,
                peak_sd=p.threshold_sd,
                edge_sd=min(p.edge_sd, p.threshold_sd),
                duration_s=(p.min_duration_s, np.inf),
            )
            found = ripples.with_properties(found, lfp, channels[0], p.band_hz, p.doublet_s)
            result.append("ripples", found.assign(epoch=epoch.name))
    return result
