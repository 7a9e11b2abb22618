"""One rule for each study and each stage that its protocol runs per session."""

for study in PLAN.studies:
    for stage in study.stages("session"):

        rule:
            name:
                rule_name(study, stage.name)
            input:
                inputs_of(partial(study.session_job, stage)),
            output:
                directory(study.folder.session_store("{key}", stage.name)),
            log:
                study.folder.log("{key}/" + stage.name),
            conda:
                "../envs/replayflow.yaml"
            params:
                order=order_of(partial(study.session_job, stage)),
            script:
                "../scripts/job.py"
