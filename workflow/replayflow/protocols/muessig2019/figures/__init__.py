"""Figures, named after the paper's."""
