"""Stages that run once per session."""
