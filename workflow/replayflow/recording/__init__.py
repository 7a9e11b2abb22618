"""A session's data in one form, whatever format it came in."""
