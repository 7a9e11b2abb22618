# The plan, and how a rule looks up its job in it.

from functools import partial
from pathlib import Path
from urllib.parse import unquote

from replayflow.pipeline.plan import plan_or_exit

KEEP_GOING = bool(workflow.execution_settings and workflow.execution_settings.keep_going)
CONFIG_FILES = [
    Path(str(file)) for file in (*workflow.configfiles, *workflow.overwrite_configfiles)
]
PLAN = plan_or_exit(config, CONFIG_FILES, KEEP_GOING)
RESULTS = PLAN.results


def find_job(job_for, wildcards):
    """`job_for` gives the job for the wildcard `key`, or is the job if the rule has just one."""
    return job_for(wildcards.key) if callable(job_for) else job_for


def inputs_of(job_for):
    return lambda wildcards: [str(path) for path in find_job(job_for, wildcards).inputs]


def outputs_of(job):
    return [
        path if path.suffix in (".tsv", ".md", ".json") else directory(path) for path in job.outputs
    ]


def order_of(job_for):
    return lambda wildcards: find_job(job_for, wildcards).order


def memory_of(job_for):
    return lambda wildcards, attempt: find_job(job_for, wildcards).memory_mb(attempt)


def minutes_of(job_for):
    return lambda wildcards, attempt: find_job(job_for, wildcards).minutes(attempt)


def simulate_job(key):
    return PLAN.sources[key].simulate


def ingest_job(key):
    return PLAN.sources[key].ingest


def log_file(*names):
    return f"{RESULTS.joinpath('_logs', *names)}.log"


def rule_name(name):
    return name.replace(" ", "_")


def page_labels(wildcards):
    # Snakemake would read a name's braces as wildcards, and its `<` could end the page's script.
    lookalikes = {ord(sign): ord(sign) + 0xFEE0 for sign in "<{}"}
    return {"page": unquote(wildcards.page).translate(lookalikes)}


def salvage_studies():
    if KEEP_GOING:
        from replayflow.pipeline.salvage import salvage

        asked_for = {job.rule.name for job in workflow.dag.jobs}
        for study in PLAN.studies:
            if rule_name(f"{study.name}.tables") in asked_for:
                salvage(study)
