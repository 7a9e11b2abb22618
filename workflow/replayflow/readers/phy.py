"""Spikes sorted by Kilosort, curated in Phy or not."""

import re
from functools import partial
from pathlib import Path

import numpy as np

from replayflow.errors import InputError
from replayflow.readers.binary import open_npy
from replayflow.readers.conventions import split_trains
from replayflow.readers.source import Context, Source, damaged, named, only
from replayflow.readers.text import as_utf8, check_size, read_bytes
from replayflow.readers.text_table import read_table
from replayflow.recording.raw import RawSpikes

# The curator's labels come before Kilosort's own.
_LABELS = (r"cluster_groups?\.[tc]sv", r"cluster_KSLabel\.tsv")


def find(files: list[Path]) -> list[Source]:
    if not (times := only(files, r"spike_times\.npy")):
        return []
    others = named(files, "|".join([r"spike_(clusters|templates)\.npy", r"params\.py", *_LABELS]))
    return [Source("spikes", [times, *others], partial(_spikes, times, others))]


def _spikes(times: Path, others: list[Path], context: Context) -> RawSpikes:
    clusters = only(others, r"spike_clusters\.npy") or only(others, r"spike_templates\.npy")
    if clusters is None:
        remedy = "Copy it from the sorter's output."
        raise InputError(times.with_name("spike_clusters.npy"), "is missing", remedy)
    rate_hz = context.given.spikes.rate_hz or _rate_hz(times.with_name("params.py"))
    trains = split_trains(clusters, _column(times) / rate_hz, _column(clusters))
    labels = _labels(others)
    if "good" in labels.values():
        kept = [cluster for cluster in trains if labels.get(cluster) == "good"]
        context.note(f"{len(kept)} of {len(trains)} clusters are labelled good, and are read.")
    else:
        kept = [cluster for cluster in trains if labels.get(cluster) not in ("noise", "mua")]
        context.note(
            f"No cluster is labelled good; the {len(kept)} not labelled noise or mua are read."
        )
    return RawSpikes(times, {str(cluster): trains[cluster] for cluster in kept})


def _column(file: Path) -> np.ndarray:
    check_size(file)
    values = np.array(open_npy(file)).ravel()
    if (values != np.round(values)).any():
        raise damaged(file, "does not hold whole numbers, as Kilosort writes them")
    return values


def _rate_hz(params: Path) -> float:
    """params.py is searched, never run."""
    text = as_utf8(read_bytes(params), params).decode() if params.exists() else ""
    match = re.search(
        r"^\s*sample_rate\s*=\s*([1-9][\d.]*(?:[eE]\+?\d+)?)\s*(#.*)?$", text, re.MULTILINE
    )
    if not match:
        problem = "gives no sample_rate" if params.exists() else "is missing"
        raise InputError(params, problem, "Set spikes.rate_hz in session.yaml.")
    return float(match[1])


def _labels(files: list[Path]) -> dict[int, str]:
    for file in (file for pattern in _LABELS for file in named(files, pattern)):
        table = read_table(file, ["cluster_id"], ["group", "kslabel"], ["cluster_id"])
        if len(table) and (column := next((c for c in ("group", "kslabel") if c in table), None)):
            return dict(
                zip(table["cluster_id"].astype(int), table[column].str.lower(), strict=True)
            )
    return {}
