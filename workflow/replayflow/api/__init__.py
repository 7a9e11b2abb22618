"""The Python interface. Only what `replayflow` itself exports is kept stable."""
