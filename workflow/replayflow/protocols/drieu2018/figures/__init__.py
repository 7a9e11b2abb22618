"""The figures, named after those of the paper."""
