"""Poisson surrogates: the same frames, with each cell firing at its mean rate over them."""

import numpy as np
import pandas as pd

from replayflow import intervals
from replayflow.analysis.correlation import weighted_correlation
from replayflow.analysis.surrogates import poisson_counts
from replayflow.progress import progress
from replayflow.protocols.common.inputs import Session
from replayflow.protocols.common.templates import get_templates
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.protocols.farooq2019.session.scoring import FrameTest
from replayflow.result import Array, Result

_LABELS = ["epoch", "role", "run_number", "event", "template"]


def test_surrogates(session: Session, parameters: Parameters) -> Result:
    """One surrogate of each sleep takes all the tests; of PRE, many are correlated.

    Rows of `surrogate_correlation` follow the PRE rows of `poisson_events`.
    """
    events, spikes = session.result("frames").table("events"), session.recording.spikes
    tests = {
        t.name: FrameTest(t, spikes, parameters) for t in get_templates(session.result("maps"))
    }
    result, correlations = Result(), []
    asleep = events[events["role"] != "awake"]
    for (epoch, template), frames in asleep.groupby(["epoch", "template"], sort=False):
        test, rows = tests[template], []
        counts = [test.counts(*span) for span in intervals.from_table(frames)]
        mean_per_bin = np.concatenate(counts).mean(axis=0)
        for frame, real in zip(progress(frames.to_dict("records"), template), counts, strict=True):
            rng = session.stream.rng(epoch, template, frame["event"])
            verdict = test.judge(poisson_counts(rng, mean_per_bin, (len(real),)), rng)
            rows.append({key: frame[key] for key in _LABELS} | verdict)
            if frame["role"] == "PRE":
                many = poisson_counts(rng, mean_per_bin, (parameters.shuffles * len(real),))
                posteriors = test.decoder.posterior(many).reshape(
                    parameters.shuffles, len(real), -1
                )
                correlations.append(abs(weighted_correlation(posteriors)).astype(np.float32))
        result.append("poisson_events", pd.DataFrame(rows))
    if correlations:
        dims = ("pre_frame", "surrogate")
        result.arrays["surrogate_correlation"] = Array(dims, np.array(correlations))
    return result
