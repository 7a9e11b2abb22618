"""Behaviour, spikes and LFP with known truth."""
