"""Statistical tests and group comparisons."""
