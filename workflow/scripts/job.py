"""Every rule's script: the plan's order says what to do."""

from typing import Any

from replayflow.pipeline.execute import execute

snakemake: Any

execute(snakemake.params.order, snakemake.log[0])  # noqa: F821
