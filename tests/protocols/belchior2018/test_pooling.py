import numpy as np
import pandas as pd
import pytest

from replayflow.protocols.belchior2018.study.cells import within_sessions
from replayflow.protocols.belchior2018.study.course import per_trial


def test_a_rest_after_the_last_trial_is_not_growth():
    delays = 60 * np.arange(4)[:, None] + np.array([0, 15])
    bursts = pd.DataFrame(
        {
            "trial": [0, 1, 2, 3, 4, 4, 4, 4],
            "since_delay_s": [np.nan, 5, 44, 5, 44, 46, 100, 200],
            "weight": 1,
        }
    )
    assert per_trial(delays, bursts, 2).to_dict("list") == {
        "part": [0.25, 0.75],
        "per_trial": [1, 1],
    }


def test_a_bias_that_differs_between_sessions_is_no_correlation():
    own = pd.DataFrame({"animal": "a", "trial_type": "t", "x": [0, 0, 1, 1], "y": [0, 1, 0, 1]})
    biased = own.assign(session="short", x=own["x"] + 5, y=own["y"] + 5)
    cells = pd.concat([own.assign(session="long"), biased], ignore_index=True)
    assert cells["x"].corr(cells["y"]) > 0.9
    assert within_sessions(cells, ["x", "y"]) == pytest.approx([0])
