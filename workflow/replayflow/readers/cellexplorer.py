"""The `<base>.<container>.mat` files of CellExplorer and buzcode."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from replayflow.errors import InputError
from replayflow.readers import conventions
from replayflow.readers.binary import interleaved_lfp
from replayflow.readers.matlab import field, read_struct, read_variables, records, texts, vector
from replayflow.readers.source import Context, Source, damaged, named, only
from replayflow.recording.raw import RawLfp, RawPosition, RawSpikes, RawTable

# The session is the one named by the first of these that is present.
_CONTAINERS = (
    r"\.spikes\.cellinfo\.mat",
    r"\.cell_metrics\.cellinfo\.mat",
    r"\.session\.mat",
    r"\.SleepState\.states\.mat",
    r"\.sessionInfo\.mat",
    r"\.animal\.behavior\.mat",
    r"\.MergePoints\.events\.mat",
)


def find(files: list[Path]) -> list[Source]:
    base = _base_name(files)
    if base is None:
        return []

    def own(ending: str) -> list[Path]:
        return named(files, re.escape(base) + ending)

    spikes, metrics, session, states, info, animal, merged = map(own, _CONTAINERS)
    foreign = [f for f in named(files, f".+({'|'.join(_CONTAINERS)})") if f not in own(r"\..+")]
    behaviour = animal + [file for file in own(r"\..*behavior\.mat") if file not in animal]
    lfp = (own(r"\.lfp") or own(r"\.eeg")) if session or info else []
    sources = [
        Source("spikes", spikes + metrics, partial(_spikes, spikes, metrics, foreign)),
        Source("position", behaviour, partial(_position, behaviour)),
        Source("lfp", lfp and lfp + session + info, partial(_lfp, lfp, session, info)),
        Source("epochs", session, lambda _: _session_epochs(session[0])),
        Source("epochs", merged, lambda _: _merged_epochs(merged[0])),
        Source("states", states, lambda _: _states(states[0])),
    ]
    return [source for source in sources if source.files]


def _base_name(files: list[Path]) -> str | None:
    for ending in _CONTAINERS:
        if file := only(files, ".+" + ending):
            return re.sub(ending + "$", "", file.name, flags=re.IGNORECASE)
    return None


def _spikes(
    spikes_files: list[Path], metrics_files: list[Path], foreign: list[Path], context: Context
) -> RawSpikes | None:
    if foreign:
        context.note(
            f"Named after another session, and not read: {', '.join(f.name for f in foreign)}."
        )
    metrics = read_struct(metrics_files[0], "cell_metrics") if metrics_files else {}
    spikes = read_struct(spikes_files[0], "spikes") if spikes_files else metrics.get("spikes")
    if (times := field(spikes, "times")) is None:
        return None
    ids = vector(field(spikes if spikes_files else metrics, "UID"))
    one_train = len(ids) == 1 or not (isinstance(times, list) or len(ids))
    trains = [vector(train) for train in ([times] if one_train else times)]
    units = _by_unit(
        ids if len(ids) else np.arange(len(trains)) + 1, region=texts(field(spikes, "region"))
    )
    if metrics:
        units = _metrics(metrics).combine_first(units).reindex(units.index)
    units = units.fillna({"region": "", "type": ""}).reset_index()
    return conventions.described_spikes((spikes_files + metrics_files)[0], trains, units, context)


def _metrics(metrics: dict[str, Any]) -> pd.DataFrame:
    types = texts(field(metrics, "putativeCellType"))
    bad = vector(field(metrics, "tags", "Bad")) - 1
    return _by_unit(
        vector(field(metrics, "UID")),
        type=["noise" if i in bad else label for i, label in enumerate(types)],
        region=texts(field(metrics, "brainRegion")),
        trough_to_peak_ms=vector(field(metrics, "troughToPeak")),
    )


def _by_unit(ids: np.ndarray, **columns: Any) -> pd.DataFrame:
    complete = {name: values for name, values in columns.items() if len(values) == len(ids)}
    return pd.DataFrame(complete, pd.Index([f"{id_:.0f}" for id_ in ids], name="unit"))


def _position(files: list[Path], context: Context) -> RawPosition | None:
    wanted = context.given.position.series
    for file in [file for file in files if not wanted or f".{wanted}." in file.name]:
        for struct in read_variables(file).values():
            if field(struct, "position", "x") is not None:
                return _tracked(file, struct)
    if wanted:
        problem = f"holds no {wanted}.behavior.mat with a position"
        raise InputError(files[0].parent, problem, "Correct position.series in session.yaml.")
    return None


def _tracked(file: Path, behaviour: dict[str, Any]) -> RawPosition:
    time_s = vector(field(behaviour, "timestamps"))
    axes = [values for name in "xy" if len(values := vector(field(behaviour, "position", name)))]
    if any(len(values) != len(time_s) for values in axes):
        raise damaged(file, f"has {len(time_s)} timestamps for {len(axes[0])} positions")
    unit = str(field(behaviour, "position", "units") or field(behaviour, "units"))
    scale = conventions.cm_per_unit(unit)
    return RawPosition(file, time_s, np.column_stack(axes), None, scale, "pix" in unit.lower())


def _lfp(lfp: list[Path], session: list[Path], info: list[Path], context: Context) -> RawLfp | None:
    if session:
        struct = read_struct(session[0], "session")
        layout = field(struct, "extracellular")
        rate_hz, bad = (
            field(layout, "srLfp"),
            vector(field(struct, "channelTags", "Bad", "channels")) - 1,
        )
    else:
        layout = struct = read_struct(info[0], "sessionInfo")
        rate_hz, bad = field(struct, "rates", "lfp"), vector(field(struct, "badchannels"))
    if not (n_channels := int(field(layout, "nChannels") or 0)):
        return None
    raw = interleaved_lfp(
        lfp[0], n_channels, field(layout, "precision") or "int16", rate_hz, context
    )
    regions = np.full(n_channels, "", object)
    for name, region in (field(struct, "brainRegions") or {}).items():
        regions[vector(field(region, "channels")).astype(int) - 1] = name
    skipped = {*map(int, bad), *conventions.channels_elsewhere(regions.tolist(), context)}
    return replace(raw, skipped=tuple(sorted(skipped)))


def _session_epochs(file: Path) -> RawTable | None:
    rows = [
        {
            "name": str(field(epoch, "name") or "epoch"),
            "kind": " ".join(texts(field(epoch, "behavioralParadigm"))),
            "start": float(field(epoch, "startTime") or 0),
            "stop": float(epoch["stopTime"]),
        }
        for epoch in records(field(read_struct(file, "session"), "epochs"))
        if field(epoch, "stopTime") is not None
    ]
    return RawTable(file, pd.DataFrame(rows)) if rows else None


def _merged_epochs(file: Path) -> RawTable:
    merged = read_struct(file, "MergePoints")
    times = np.reshape(merged["timestamps"], (-1, 2))
    return conventions.bout_table(
        file, "name", dict(zip(texts(merged["foldernames"]), times, strict=True))
    )


def _states(file: Path) -> RawTable:
    bouts = read_struct(file, "SleepState")["ints"]
    return conventions.bout_table(
        file, "state", {k: v for k, v in bouts.items() if k.endswith("state")}
    )
