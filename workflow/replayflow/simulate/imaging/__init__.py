"""Calcium events in repeated trials, with sequences over seconds and over minutes."""
