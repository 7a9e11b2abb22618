"""Recordings: simulated where a study asks for it, then read once for all studies."""


rule simulate:
    output:
        directory(RESULTS / "_simulated" / "{key,[^/]+/[^/]+/[^/]+}"),
        directory(RESULTS / "_truth" / "{key}.zarr"),
    log:
        RESULTS / "_logs" / "simulate" / "{key}.log",
    conda:
        "../envs/replayflow.yaml"
    params:
        order=order_of(simulate_job),
    script:
        "../scripts/job.py"


rule ingest:
    input:
        inputs_of(ingest_job),
    output:
        # With `update`, a recording that has gone bad does not cost its last good store.
        update(directory(RESULTS / "_recordings" / "{key}.zarr")),
        update(RESULTS / "_recordings" / "{key}.json"),
    log:
        RESULTS / "_logs" / "ingest" / "{key}.log",
    conda:
        "../envs/replayflow.yaml"
    params:
        order=order_of(ingest_job),
    script:
        "../scripts/job.py"
