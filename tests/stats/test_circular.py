import numpy as np
import pytest
from pycircstat2.hypothesis import V_test, rayleigh_test

from replayflow.stats import circular


@pytest.mark.parametrize("kappa", [0.01, 0.4, 1])
def test_p_values_are_those_of_pycircstat(kappa):
    angles = np.random.default_rng(0).vonmises(0.5, kappa, 40) % (2 * np.pi)
    assert circular.rayleigh(angles).p_value == pytest.approx(rayleigh_test(angles).pval)
    peer = V_test(angle=0.2, alpha=angles)
    assert circular.v_test(angles, 0.2)[2:4] == pytest.approx((peer.V, peer.pval))
