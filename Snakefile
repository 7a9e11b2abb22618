"""replayflow: from hippocampal recordings to the statistics and figures of five papers."""

from snakemake.utils import min_version

from replayflow.locations import ROOT

min_version("9.0")


configfile: ROOT / "config" / "config.yaml"


include: "workflow/rules/common.smk"


rule all:
    default_target: True
    input:
        [outputs_of(*study.jobs) for study in PLAN.studies],


include: "workflow/rules/recordings.smk"
include: "workflow/rules/sessions.smk"
include: "workflow/rules/studies.smk"
