"""For each study: its statistics, tables and figures, and a target under its name."""

for study in PLAN.studies:
    for step, job in study.steps.items():

        rule:
            name:
                rule_name(study, step)
            input:
                inputs_of(job),
            output:
                [path if path.suffix in FILE_TYPES else directory(path) for path in job.outputs],
            log:
                study.folder.log(step),
            conda:
                "../envs/replayflow.yaml"
            params:
                order=order_of(job),
            script:
                "../scripts/job.py"

    rule:
        name:
            study.name
        input:
            outputs_of(*study.jobs),
