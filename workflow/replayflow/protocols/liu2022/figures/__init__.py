"""Figures, named after those of the paper."""
