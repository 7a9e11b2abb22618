"""Stages that pool the sessions of a study."""
