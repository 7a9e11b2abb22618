"""How often each protocol finds what is not there, and what is, in simulated data."""
