"""Labels that stages, statistics and figures share."""

# Values of the column `analysis`
THETA = "theta sequences"
CELL_COUNT, SPIKE_COUNT = "cell count", "spike count"
DECODING_QUALITY, FIELD_VARIABILITY = "decoding quality", "field variability"
REPLAY, IN_RIPPLES = "replay", "replay in ripples"

CONTROL_FIGURES = {
    CELL_COUNT: "S7",
    SPIKE_COUNT: "S8",
    DECODING_QUALITY: "S9",
    FIELD_VARIABILITY: "S10",
}

CORRELOGRAM_FIELDS = 2  # field sizes that a cross-correlogram of maps reaches either way

# The periods of a session are its travels, under their conditions, and these sleeps.
BASELINE = "Baseline sleep"  # "Baseline" alone is a common name for a condition


def sleep_after(condition: str) -> str:
    return f"After {condition}"
