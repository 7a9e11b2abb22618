"""Comparisons of several groups: the omnibus test first, then each pair."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from replayflow.errors import Unavailable
from replayflow.stats.outcome import Outcome
from replayflow.stats.samples import finite, require_spread

Groups = Mapping[str, ArrayLike]


def split_by(table: pd.DataFrame, by: str, column: str, order: Sequence[str]) -> Groups:
    """One column's values for each name in `order` that has rows."""
    found = {name: values.to_numpy() for name, values in table.groupby(by)[column]}
    return {name: found[name] for name in order if name in found}


def usable_groups(groups: Groups) -> dict[str, np.ndarray]:
    samples = {name: finite(values) for name, values in groups.items()}
    samples = {name: values for name, values in samples.items() if len(values) >= 2}
    if len(samples) < 2:
        raise Unavailable("the test needs two groups with two or more values each")
    require_spread(*samples.values())
    return samples


def anova(groups: Groups) -> Outcome:
    samples = usable_groups(groups).values()
    found = stats.f_oneway(*samples)
    return Outcome("one-way ANOVA", sum(map(len, samples)), found.statistic, found.pvalue)


def anova_tukey(groups: Groups) -> list[Outcome]:
    """The statistic of a pair is the difference of its means."""
    from scikit_posthocs import posthoc_tukey  # SciPy's integrates each pair's p-value twice

    samples = usable_groups(groups)
    p_values = posthoc_tukey([list(s) for s in samples.values()]).to_numpy()
    means = np.array([sample.mean() for sample in samples.values()])
    return [anova(samples), *_pairs("Tukey", samples, means[:, None] - means, p_values)]


def kruskal(groups: Groups) -> Outcome:
    samples = usable_groups(groups).values()
    found = stats.kruskal(*samples)
    return Outcome("Kruskal-Wallis", sum(map(len, samples)), found.statistic, found.pvalue)


def kruskal_dunn(groups: Groups) -> list[Outcome]:
    """Dunn's p-values are Bonferroni-corrected; the statistic is the difference in mean rank."""
    from scikit_posthocs import posthoc_dunn

    samples = usable_groups(groups)
    p_values = posthoc_dunn([list(s) for s in samples.values()], p_adjust="bonferroni").to_numpy()
    ends = np.cumsum([len(sample) for sample in samples.values()])[:-1]
    ranks = np.split(stats.rankdata(np.concatenate(list(samples.values()))), ends)
    means = np.array([rank.mean() for rank in ranks])
    return [kruskal(samples), *_pairs("Dunn", samples, means[:, None] - means, p_values)]


def omnibus(groups: Groups, normality_alpha: float) -> list[Outcome]:
    """ANOVA with Tukey, unless the residuals fail the Shapiro-Wilk test of normality."""
    samples = usable_groups(groups)
    residuals = np.concatenate([sample - sample.mean() for sample in samples.values()])
    # Shapiro-Wilk's p-value holds up to 5,000 values.
    thinned = residuals[:: -(-len(residuals) // 5000)]
    normal = stats.shapiro(thinned).pvalue >= normality_alpha
    return anova_tukey(samples) if normal else kruskal_dunn(samples)


def _pairs(
    test: str, samples: dict[str, np.ndarray], statistic: np.ndarray, p_value: np.ndarray
) -> list[Outcome]:
    return [
        Outcome(
            test, len(samples[a]) + len(samples[b]), statistic[i, j], p_value[i, j], f"{a} vs {b}"
        )
        for (i, a), (j, b) in combinations(enumerate(samples), 2)
    ]
