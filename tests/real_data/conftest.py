import numpy as np
import pytest


@pytest.fixture(scope="session")
def strong_ripples(shared):
    """Events above 8 SD by ripple_detection's Kay detector on the good channels of `ripples`.

    Times are from the start of the LFP.
    """
    from ripple_detection import Kay_ripple_detector, filter_ripple_band

    samples, rate_hz = np.load(shared / "recordings/ripples/lfp.npy"), 1500
    time_s = np.arange(len(samples)) / rate_hz
    filtered = filter_ripple_band(samples[:, 1:].astype(float))
    events = Kay_ripple_detector(time_s, filtered, 0 * time_s, rate_hz, zscore_threshold=3)
    return events.loc[events["max_zscore"] > 8, ["start_time", "end_time"]].to_numpy()
