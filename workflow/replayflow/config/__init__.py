"""The configuration and session sheets, validated before any job starts."""
