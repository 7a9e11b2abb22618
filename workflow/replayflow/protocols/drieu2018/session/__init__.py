"""Stages that run on one session."""
