"""Time each fast path beside its baseline, on one thread."""

import argparse
import importlib
import os
import pkgutil
import sys
from pathlib import Path

ROW = "{:<54} {:<34} {:>9} {:>9} {:>9} {:>8} {:>7} {:>8}  {}"
HEADER = ("work", "baseline", "ours", "baseline", "speed-up", "at least", "aim", "differ", "")


def benchmark_names():
    modules = {module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])}
    return sorted(name for name in modules - {"timing"} if not name.startswith(("_", "test_")))


def duration(seconds):
    unit, name = (1, "s") if seconds >= 1 else (1e-3, "ms") if seconds >= 1e-3 else (1e-6, "us")
    return f"{seconds / unit:.1f} {name}"


def row(figure):
    return ROW.format(
        figure.work,
        figure.baseline,
        duration(figure.fast_s),
        duration(figure.baseline_s),
        f"{figure.speed_up:,.{int(figure.speed_up < 20)}f} x",
        f"{figure.at_least:,} x",
        f"{figure.aim:,} x" if figure.aim else "",
        f"{figure.difference:.1g}",
        figure.verdict,
    )


def main():
    names = benchmark_names()
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="name", help=f"any of {', '.join(names)}")
    chosen = parser.parse_args().names or names
    if unknown := set(chosen) - set(names):
        parser.error(f"no benchmark named {min(unknown)}; choose from {', '.join(names)}")
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):  # read when NumPy is first imported
        os.environ[f"{library}_NUM_THREADS"] = "1"

    print(ROW.format(*HEADER))
    figures = []
    for name in chosen:
        for figure in importlib.import_module(f"tests.benchmarks.{name}").run():
            print(row(figure), flush=True)
            figures.append(figure)
    for figure in figures:
        if figure.note:
            print(f"* {figure.work}: {figure.note}")
    return 0 if all(figure.verdict.endswith("met") for figure in figures) else 1


if __name__ == "__main__":
    sys.exit(main())
