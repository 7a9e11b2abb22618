"""Random numbers of the shapes that the simulators need."""

import numpy as np


def wander(rng: np.random.Generator, time_s: np.ndarray, scale_s: float) -> np.ndarray:
    """Continuous Gaussian noise of unit variance that forgets itself within two `scale_s`."""
    if not len(time_s):
        return np.zeros(0)
    steps = (time_s - time_s.min()) / scale_s
    knot = steps.astype(np.intp)
    values = rng.standard_normal(knot.max() + 2)
    # Sine and cosine weights keep the variance the same between knots as at them.
    angle = (steps - knot) * (np.pi / 2)
    return values[knot] * np.cos(angle) + values[knot + 1] * np.sin(angle)


def spread(rng: np.random.Generator, sd: float, size: int) -> np.ndarray:
    """Log-normal factors with a mean of one; `sd` is that of their logarithm."""
    return rng.lognormal(-(sd**2) / 2, sd, size)


def tiling(rng: np.random.Generator, size: int) -> np.ndarray:
    """Values in [0, 1) in random order, one in each of `size` equal parts."""
    return (rng.permutation(size) + rng.random(size)) / max(size, 1)


def allot(rng: np.random.Generator, shares: dict[str, float], rest: str, size: int) -> np.ndarray:
    """Labels in random order, each as near to its share as `size` allows, and `rest` otherwise."""
    ranks = (rng.permutation(size) + rng.random()) / max(size, 1)
    labels = np.array([*shares, rest], dtype=object)
    return labels[np.searchsorted(np.cumsum(list(shares.values())), ranks, side="right")]
