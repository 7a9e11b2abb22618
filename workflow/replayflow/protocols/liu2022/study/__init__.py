"""Stages that run once per study."""
