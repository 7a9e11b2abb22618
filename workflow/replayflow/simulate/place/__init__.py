"""Place cells on tracks and in open fields, and their bursts in sleep and rest."""
