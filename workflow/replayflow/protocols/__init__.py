"""One package per paper, and in `common` what they share."""
