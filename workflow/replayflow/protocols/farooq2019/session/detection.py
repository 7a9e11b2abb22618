"""Frames: the bursts of the pyramidal cells in slow-wave sleep and in rest on the track."""

import numpy as np
import pandas as pd

from replayflow.analysis.bursts import find_bursts
from replayflow.protocols.common.inputs import Session
from replayflow.protocols.common.sleep import quiet_time
from replayflow.protocols.farooq2019.parameters import Frames
from replayflow.recording.model import Epoch

# Firing and ripple power are kept at these times from the start of each frame.
ONSET_STEP_S = 0.02
ONSET_LAGS_S = ONSET_STEP_S * (np.arange(-10, 25) + 0.5)


def find_frames(session: Session, epoch: Epoch, p: Frames) -> pd.DataFrame:
    """Columns `epoch`, `event`, `start_s` and `stop_s`, however few place cells fire."""
    recording = session.recording
    bursts = find_bursts(
        recording.require_spikes().of_units(recording.pyramidal),
        quiet_time(recording, session.result("states"), epoch, p.awake_still_cm_s),
        sd_s=p.smoothing_sd_s,
        peak_sd=p.threshold_sd,
        edge_sd=min(p.edge_sd, p.threshold_sd),
        duration_s=p.duration_s,
        bin_s=p.rate_bin_s,
    )
    return bursts[["start_s", "stop_s"]].assign(epoch=epoch.name, event=np.arange(len(bursts)))
