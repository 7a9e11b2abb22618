"""The plan, and how a rule looks up its job in it."""

from functools import partial
from pathlib import Path

from replayflow.pipeline.plan import plan_or_exit

PLAN = plan_or_exit(
    config,
    [Path(str(file)) for file in (*workflow.configfiles, *workflow.overwrite_configfiles)],
    keep_going=bool(workflow.execution_settings and workflow.execution_settings.keep_going),
)
RESULTS = PLAN.results
FILE_TYPES = (".tsv", ".md", ".json")  # any other output is a folder


def outputs_of(*jobs):
    return [str(path) for job in jobs for path in job.outputs]


def inputs_of(job_for):
    """`job_for` gives the job for the wildcard `key`, or is the job if the rule has just one."""
    return lambda wildcards: [str(path) for path in find_job(job_for, wildcards).inputs]


def order_of(job_for):
    return lambda wildcards: find_job(job_for, wildcards).order


def find_job(job_for, wildcards):
    return job_for(wildcards.key) if callable(job_for) else job_for


def simulate_job(key):
    return PLAN.sources[key].simulate


def ingest_job(key):
    return PLAN.sources[key].ingest


def rule_name(study, step):
    return f"{study.name}.{step}".replace(" ", "_")
