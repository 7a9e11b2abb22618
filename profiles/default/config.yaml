# Snakemake applies these to every run of this workflow.
rerun-incomplete: true  # stores appear whole or not at all, so an interrupted job just runs again
scheduler: greedy  # solving for the best order takes longer than most jobs
quiet: [host, reason]
