"""One module per kind of job, each with a function `run` of plain arguments."""
