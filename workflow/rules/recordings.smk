# Recordings: simulated where a study asks for it, then read once for all studies.


rule simulate:
    output:
        directory(RESULTS / "_simulated" / "{key,[^/]+/[^/]+/[^/]+}"),
        directory(RESULTS / "_truth" / "{key}.zarr"),
    log:
        log_file("simulate", "{key}"),
    priority: URGENT
    group:
        "session"
    conda:
        "../envs/replayflow.yaml"
    resources:
        mem_mb=memory_of(simulate_job),
        runtime=minutes_of(simulate_job),
    params:
        order=order_of(simulate_job),
    message:
        "{rule}: {params.order[label]}"
    script:
        "../scripts/job.py"


rule ingest:
    input:
        inputs_of(ingest_job),
    output:
        RESULTS / "_recordings" / "{key}" / "checksums.json",
    log:
        log_file("ingest", "{key}"),
    priority: URGENT
    group:
        "session"
    conda:
        "../envs/replayflow.yaml"
    resources:
        mem_mb=memory_of(ingest_job),
        runtime=minutes_of(ingest_job),
    params:
        order=order_of(ingest_job),
    message:
        "{rule}: {params.order[label]}"
    script:
        "../scripts/job.py"
