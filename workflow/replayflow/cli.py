"""The `replayflow` command."""

import argparse
import os
import sys
from collections.abc import Sequence

from replayflow import __version__
from replayflow.locations import ROOT


def main(arguments: Sequence[str] | None = None) -> None:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if arguments[:1] == ["run"]:
        command = [sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")]
        os.execv(sys.executable, [*command, *arguments[1:]])
    parser = argparse.ArgumentParser(prog="replayflow")
    parser.add_argument("--version", action="version", version=__version__)
    parser.parse_args(arguments)
