"""After `--keep-going`: a study's results from the sessions that did not fail."""

import os
import sys
from dataclasses import replace

from replayflow.pipeline.execute import run_order
from replayflow.pipeline.study import StudyPlan


def salvage(study: StudyPlan) -> None:
    """Write the tables and figures without the failed sessions, which `skipped` names."""
    stages = study.stage_names("session")
    stored = {
        key: all(study.folder.session_store(key, stage).exists() for stage in stages)
        for key in study.sources
    }
    good = {
        k: source for k, source in study.sources.items() if stored[k] and source.receipt.exists()
    }
    failed = {key: source for key, source in study.sources.items() if key not in good}
    # Tables from when a failed session was still sound are worth more than ones without it.
    if (
        not good
        or not failed
        or (any(map(stored.get, failed)) and study.folder.table_index.exists())
    ):
        return
    rest = replace(
        study,
        definition=replace(study.definition, entries=tuple(s.entry for s in good.values())),
        sources=good,
        left_out=tuple((s.entry.row.animal, s.entry.row.session) for s in failed.values()),
    )
    for job in rest.steps.values():
        run_order(job.order)
        for path in job.outputs:
            os.utime(path, (0, 0))  # older than their inputs, so the next run makes them anew
    names = "; ".join(source.entry.label for source in failed.values())
    print(f"replayflow: {study.folder.path} holds results without {names}.", file=sys.stderr)
