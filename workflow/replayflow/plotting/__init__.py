"""The theme and reusable panels."""
