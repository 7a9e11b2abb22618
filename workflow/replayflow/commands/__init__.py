"""What the `replayflow` command does besides starting Snakemake."""
