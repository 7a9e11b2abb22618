"""Stages that run on a whole study."""
