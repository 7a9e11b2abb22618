from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.anova import AnovaRM

from replayflow.errors import Unavailable
from replayflow.stats import repeated


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_repeated_anova_is_that_of_statsmodels(rng):
    table = rng.normal(size=(3, 6)) + 5 * rng.normal(size=6) + [[0], [1], [0]]
    condition, subject = np.indices(table.shape).reshape(2, -1)
    rows = pd.DataFrame({"y": table.ravel(), "c": condition, "s": subject})
    peer = AnovaRM(rows, "y", "s", ["c"]).fit().anova_table.iloc[0]
    assert repeated.repeated_anova(table)[2:4] == pytest.approx((peer["F Value"], peer["Pr > F"]))


def test_jarque_bera_keeps_its_level_in_small_samples_and_rejects_skew(rng):
    kept = [repeated.is_gaussian(rng.normal(size=10), 0.05, rng) for _ in range(400)]
    assert np.mean(kept) == pytest.approx(0.95, abs=0.025)
    assert not repeated.is_gaussian(rng.lognormal(size=60), 0.05, rng)
    assert not repeated.is_gaussian(rng.random(1000), 0.05, rng)


def test_gaussian_values_get_anova_and_corrected_paired_t_tests(rng):
    a, b, c = rng.normal(size=(3, 8)) + np.array([[0], [2], [0]])
    found = repeated.paired_conditions({"a": a, "b": b, "c": c}, 0.05, rng)
    assert found[0].test == "repeated-measures ANOVA"
    assert [outcome.detail for outcome in found[1:]] == ["a vs b", "a vs c", "b vs c"]
    assert found[1].p_value == pytest.approx(3 * stats.ttest_rel(a, b).pvalue)


def test_an_outlier_brings_friedman_and_a_gap_drops_the_subject(rng):
    table = rng.normal(size=(3, 9))
    table[0, 0], table[1, 8] = 50, np.nan
    found = repeated.paired_conditions(dict(zip("abc", table, strict=True)), 0.05, rng)
    assert [outcome.test for outcome in found[:2]] == ["Friedman", "signed-rank, Bonferroni"]
    assert found[0].p_value == pytest.approx(stats.friedmanchisquare(*table[:, :8]).pvalue)


@pytest.mark.parametrize(
    "groups", [{"a": [1, 2]}, {"a": [1], "b": [2]}, dict.fromkeys("abc", (1, 2, 4))]
)
def test_what_cannot_be_tested_says_so(groups, rng):
    with pytest.raises(Unavailable):
        repeated.paired_conditions(groups, 0.05, rng)


def test_the_error_of_a_median_is_the_sd_over_every_resample(rng):
    values = [1, 2, 4, 8, 30]
    medians = np.median(list(product(values, repeat=5)), axis=1)
    assert repeated.median_and_error(values) == pytest.approx((4, medians.std()))
    even = rng.lognormal(size=200)
    drawn = np.median(rng.choice(even, (4000, 200)), axis=1)
    assert repeated.median_and_error(even)[1] == pytest.approx(drawn.std(), rel=0.06)
