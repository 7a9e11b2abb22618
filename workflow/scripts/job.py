"""Every rule's script: the plan's order says what to do."""

from typing import Any

from replayflow.pipeline.forking import run_job

snakemake: Any

run_job(snakemake.params.order, snakemake.log[0])  # noqa: F821
