"""The plan, and how a rule looks up its job in it."""

from functools import partial
from pathlib import Path
from urllib.parse import unquote

from replayflow.pipeline.plan import plan_or_exit

KEEP_GOING = bool(workflow.execution_settings and workflow.execution_settings.keep_going)
CONFIG_FILES = [Path(str(file)) for file in (*workflow.configfiles, *workflow.overwrite_configfiles)]
PLAN = plan_or_exit(config, CONFIG_FILES, KEEP_GOING)
RESULTS = PLAN.results

# The report's front page can read nothing but the configuration.
VERDICTS = [study.folder.pages.resolve() / "verdicts.txt" for study in PLAN.studies]
config["verdict_files"] = [str(file) for file in VERDICTS if file.exists()]


def find_job(job_for, wildcards):
    """`job_for` gives the job for the wildcard `key`, or is the job if the rule has just one."""
    return job_for(wildcards.key) if callable(job_for) else job_for


def inputs_of(job_for):
    return lambda wildcards: [str(path) for path in find_job(job_for, wildcards).inputs]


def outputs_of(job):
    return [path if path.suffix in (".tsv", ".md", ".json") else directory(path) for path in job.outputs]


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
    # Snakemake puts labels into a script as they are, where a user's `<` could end it.
    return {"page": unquote(wildcards.page).replace("<", "\N{FULLWIDTH LESS-THAN SIGN}")}


def salvage_studies():
    if KEEP_GOING:
        from replayflow.pipeline.salvage import salvage

        asked_for = {job.rule.name for job in workflow.dag.jobs}
        for study in PLAN.studies:
            if rule_name(f"{study.name}.tables") in asked_for:
                salvage(study)
