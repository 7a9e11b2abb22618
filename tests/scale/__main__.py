"""How time and memory grow. Each of these takes minutes; see docs/performance.md."""

import argparse
import re
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import yaml

from replayflow.simulate.cohort import simulate_session
from replayflow.simulate.output import write_session
from replayflow.streams import Stream
from tests.support.cohorts import tiny_cohort
from tests.support.studies import run_study
from tests.support.workflow import command, write_project

DONE = re.compile(r"done in ([\d.]+) s of CPU time, peak memory (\d+) MB")


def by_rule(results):
    """CPU time and peak memory by rule, from the logs of a finished run."""
    rows = []
    for log in (results / "_logs").rglob("*.log"):
        first, *rest = log.relative_to(results / "_logs").with_suffix("").parts
        rule = f"{first}.{rest[-1]}" if rest and first not in ("ingest", "simulate") else first
        rows += [(rule, float(s), int(mb)) for s, mb in DONE.findall(log.read_text())]
    jobs = pd.DataFrame(rows, columns=["rule", "s", "mb"]).groupby("rule")
    table = jobs.agg(
        jobs=("s", "size"), total_s=("s", "sum"), longest_s=("s", "max"), peak_mb=("mb", "max")
    )
    print(table.sort_values("total_s", ascending=False).round().astype(int).to_string())


def epochs(sleep_s, run_s):
    kinds = (("pre", "sleep", sleep_s), ("run", "run", run_s), ("post", "sleep", sleep_s))
    return [{"name": name, "kind": kind, "duration_s": s} for name, kind, s in kinds]


def growth(folder):
    """CPU time up to the tables, in one process, so that starting jobs hides nothing."""

    def seconds(name, animals, **settings):
        started, cohort = time.process_time(), tiny_cohort(*map(str, range(animals)), **settings)
        run_study(folder / name, "farooq2019", cohort=cohort, shuffles=100)
        return time.process_time() - started

    seconds("imports", 1)
    pairs = {
        "duration": [seconds(f"d{n}", 1, epochs=epochs(240 * n, 120 * n)) for n in (1, 10)],
        "sessions": [seconds(f"s{n}", 2 * n) for n in (1, 10)],
    }
    for name, (small, large) in pairs.items():
        print(f"ten times the {name}: {small:.1f} s, then {large:.1f} s: {large / small:.1f} x")


def long_lfp(folder):
    """Six hours of 128 channels at 1250 Hz (7 GB) through the three protocols that read sleep."""
    settings = {
        "epochs": epochs(10_350, 900),
        "lfp": {"rate_hz": 1250},
        "bursts": {"sleep_rate_hz": 0.2},
    }
    simulated = simulate_session("place", settings, Stream(("animal",)), Stream(("session",)))
    write_session(simulated, folder / "s")
    shape = (len(simulated.lfp), 128)
    wide = np.lib.format.open_memmap(folder / "s" / "lfp.npy", "w+", np.int16, shape)
    for first in range(0, len(wide), 1 << 20):
        wide[first : first + (1 << 20)] = np.tile(simulated.lfp[first : first + (1 << 20)], 64)
    del wide, simulated
    write_project(folder, {"a": folder / "s"})
    names = ("farooq2019", "muessig2019", "drieu2018")
    shared = {"sessions": "sessions.tsv", "parameters": {"shuffles": 20}}
    studies = [{"name": name, "protocol": name} | shared for name in names]
    (folder / "config.yaml").write_text(yaml.safe_dump({"studies": studies}))
    subprocess.run(command(*names, cores=2), cwd=folder, check=True, capture_output=True)
    by_rule(folder / "results")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tests.scale", description=__doc__)
    parser.add_argument("what", choices=["by-rule", "growth", "long-lfp"])
    parser.add_argument("results", type=Path, nargs="?", default=Path("results"))
    given = parser.parse_args()
    if given.what == "by-rule":
        by_rule(given.results)
    else:
        with TemporaryDirectory() as scratch:
            {"growth": growth, "long-lfp": long_lfp}[given.what](Path(scratch))
