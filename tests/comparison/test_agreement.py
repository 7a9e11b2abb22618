import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.inter_rater import cohens_kappa as peer_kappa

from replayflow.comparison.agreement import (
    agreement,
    cohens_kappa,
    distinct_events,
    share_at_matched_rate,
)


def events(*rows):
    table = pd.DataFrame(rows, columns=["start_s", "stop_s", "significant"])
    return distinct_events(table.assign(significant_strict=False))


def test_overlap_and_verdicts_by_hand():
    first = events((0, 1, False), (0, 1, True), (2, 3, False), (8, 9, True))
    second = events((0.5, 1.5, True), (1.9, 2.1, False), (2.2, 3, True), (5, 6, True))
    row = agreement(first, second)
    assert (row["n_first"], row["first_in_second"], row["second_in_first"]) == (3, 2 / 3, 3 / 4)
    assert (row["both"], row["first_only"], row["second_only"]) == (1, 0, 1)
    assert np.isnan(row["strict_kappa"])


def test_kappa_as_statsmodels():
    x, noise = np.random.default_rng(0).random((2, 200)) < 0.3
    assert cohens_kappa(x, x ^ noise) == pytest.approx(peer_kappa(pd.crosstab(x, x ^ noise)).kappa)


def test_matching_takes_out_a_test_s_own_false_positives():
    control = np.r_[np.full(20, 0.002), np.full(80, 0.5)]  # a fifth pass at the smallest p
    assert share_at_matched_rate(control, control) == pytest.approx(0.05)
    assert share_at_matched_rate([0.002, 0.002, 0.5, np.nan], control) == pytest.approx(0.125)
    assert np.isnan(share_at_matched_rate([0.1], []))
