"""Peak memory of every job on six hours of 128-channel LFP at 1250 Hz, a file of 7 GB."""

import numpy as np
import yaml

from replayflow.simulate.cohort import simulate_session
from replayflow.simulate.output import write_session
from replayflow.streams import Stream
from tests.support.by_rule import by_rule
from tests.support.workflow import snakemake, write_project

MAX_MB, CHANNELS, BLOCK = 2000, 128, 1 << 18
EPOCHS = (("pre", "sleep", 10_200), ("run", "run", 1200), ("post", "sleep", 10_200))


def memory(folder, protocols, cores):
    """With 20 shuffles: the LFP's jobs take none, and `duration` runs the papers' counts."""
    if not (recording := folder / "recording").exists():
        write_long_recording(recording)
    write_project(folder, {"rat": recording})
    shared = {"sessions": "sessions.tsv", "parameters": {"shuffles": 20}}
    studies = [{"name": name, "protocol": name} | shared for name in protocols]
    (folder / "config.yaml").write_text(yaml.safe_dump({"studies": studies}))
    snakemake(folder, cores=cores)
    table = by_rule(folder / "results").sort_values("peak_mb", ascending=False)
    print(table.to_string())
    return table["peak_mb"].max() <= MAX_MB


def write_long_recording(folder):
    """Two simulated channels, each repeated with noise of its own."""
    settings = {
        "epochs": [{"name": name, "kind": kind, "duration_s": s} for name, kind, s in EPOCHS],
        "lfp": {"rate_hz": 1250, "channels": 2},
        "cells": {"pyramidal": 60},
    }
    simulated = simulate_session("place", settings, Stream(("animal",)), Stream(("session",)))
    write_session(simulated, folder)
    shape, rng = (len(simulated.lfp), CHANNELS), np.random.default_rng(0)
    wide = np.lib.format.open_memmap(folder / "lfp.npy", "w+", np.int16, shape)
    noise = rng.integers(-5, 6, (BLOCK, CHANNELS), np.int16)
    for first in range(0, len(wide), BLOCK):
        block = np.tile(simulated.lfp[first : first + BLOCK], CHANNELS // 2)
        wide[first : first + BLOCK] = block + noise[: len(block)]
