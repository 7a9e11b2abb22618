"""From hippocampal recordings to the statistics and figures of published sequence analyses."""

__version__ = "0.1.0"
