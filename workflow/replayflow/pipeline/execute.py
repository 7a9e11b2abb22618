"""Carrying out one job, with its log."""

import errno
import gc
import logging
import resource
import sys
import time
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

from replayflow.errors import InputError, split_errors
from replayflow.progress import restart_clock

log = logging.getLogger("replayflow")


def run_order(order: dict[str, Any]) -> None:
    import_module(f"replayflow.pipeline.jobs.{order['kind']}").run(**order["arguments"])


def execute(order: dict[str, Any], log_file: str) -> None:
    """Run a job. Bad input ends it with one message; a bug keeps its traceback."""
    # The default threshold spends a fifth of a short job on searching the imports for garbage.
    gc.set_threshold(100_000)
    Path(log_file).parent.mkdir(parents=True, exist_ok=True)
    terminal = logging.StreamHandler()
    terminal.setFormatter(
        logging.Formatter("%(job)s, %(message)s", defaults={"job": order["label"]})
    )
    terminal.addFilter(lambda record: record.name == "replayflow.progress")
    logging.basicConfig(
        format="%(asctime)s %(message)s",
        datefmt="%H:%M:%S",
        handlers=[logging.FileHandler(log_file, "w", "utf-8"), terminal],
    )
    logging.captureWarnings(True)
    log.setLevel(logging.INFO)
    restart_clock()
    try:
        run_order(order)
    except InputError as error:
        stop("\n".join(str(single.within(order["label"])) for single in split_errors(error)))
    except Exception as error:
        if isinstance(error, OSError) and error.errno == errno.ENOSPC:
            stop(f"{order['label']}: the disk is full. Free some space and run again.")
        log.exception("%s failed", order["label"])
        raise
    log.info(
        "%s: done in %.1f s of CPU time, peak memory %d MB",
        order["label"],
        time.process_time(),
        _peak_mb(),
    )
    gc.freeze()  # nor is there any point in searching on the way out


def _peak_mb() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def stop(message: str) -> NoReturn:
    print(f"\nreplayflow: {message}\n", file=sys.stderr)
    if log.hasHandlers():
        log.error(message)
    sys.exit(1)
