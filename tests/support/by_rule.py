"""CPU time and peak memory by rule, from the logs of a run.

python -m tests.support.by_rule RESULTS
"""

import re
import sys
from pathlib import Path

import pandas as pd

DONE = re.compile(r"done in ([\d.]+) s of CPU time, peak memory (\d+) MB")


def by_rule(results):
    rows = []
    for log in (results / "_logs").rglob("*.log"):
        first, *rest = log.relative_to(results / "_logs").with_suffix("").parts
        rule = f"{first}.{rest[-1]}" if rest and first not in ("ingest", "simulate") else first
        rows += [(rule, float(s), int(mb)) for s, mb in DONE.findall(log.read_text())]
    jobs = pd.DataFrame(rows, columns=["rule", "s", "mb"]).groupby("rule")
    table = jobs.agg(
        jobs=("s", "size"), total_s=("s", "sum"), longest_s=("s", "max"), peak_mb=("mb", "max")
    )
    return table.sort_values("total_s", ascending=False).round(1)


if __name__ == "__main__":
    print(by_rule(Path(sys.argv[1])).to_string())
