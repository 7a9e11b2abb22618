"""Carrying out one job, with its log."""

import errno
import logging
import sys
import time
from importlib import import_module
from pathlib import Path
from typing import Any

from replayflow.errors import InputError, split_errors

log = logging.getLogger("replayflow")


def run_order(order: dict[str, Any]) -> None:
    import_module(f"replayflow.pipeline.jobs.{order['kind']}").run(**order["arguments"])


def execute(order: dict[str, Any], log_file: str) -> None:
    """Run a job. Bad input ends it with one message; a bug keeps its traceback."""
    Path(log_file).parent.mkdir(parents=True, exist_ok=True)
    terminal = logging.StreamHandler()
    terminal.addFilter(lambda record: record.name == "replayflow.progress")
    logging.basicConfig(
        format="%(asctime)s %(message)s",
        datefmt="%H:%M:%S",
        handlers=[logging.FileHandler(log_file, "w", "utf-8"), terminal],
    )
    logging.captureWarnings(True)
    log.setLevel(logging.INFO)
    started = time.monotonic()
    try:
        run_order(order)
    except InputError as error:
        _stop("\n".join(str(single.within(order["label"])) for single in split_errors(error)))
    except Exception as error:
        if isinstance(error, OSError) and error.errno == errno.ENOSPC:
            _stop(f"{order['label']}: the disk is full. Free some space and run again.")
        log.exception("%s failed", order["label"])
        raise
    log.info("%s: done in %.1f s", order["label"], time.monotonic() - started)


def _stop(message: str) -> None:
    print(f"\nreplayflow: {message}\n", file=sys.stderr)
    log.error(message)
    sys.exit(1)
