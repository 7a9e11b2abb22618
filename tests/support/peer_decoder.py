"""pynapple's decoder on plain arrays."""

import numpy as np
import pynapple as nap
import xarray as xr


def pynapple_decoding(rates_hz, counts, bin_s, occupancy=None):
    """A function that returns the posterior, so that it can be timed without this preparation."""
    cells, positions = map(np.arange, rates_hz.shape)
    curves = xr.DataArray(rates_hz, {"unit": cells, "x": positions}, attrs={"occupancy": occupancy})
    epochs = nap.IntervalSet(0, len(counts) * bin_s)
    frame = nap.TsdFrame((np.arange(len(counts)) + 0.5) * bin_s, counts, time_support=epochs)
    uniform = occupancy is None
    return lambda: nap.decode_bayes(curves, frame, epochs, bin_s, uniform_prior=uniform)[1].values
