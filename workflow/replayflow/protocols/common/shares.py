"""The `event_shares` table: the three numbers that stand for every share."""

from typing import Any

import numpy as np
import pandas as pd


def three_shares(events: pd.DataFrame, control: pd.DataFrame) -> dict[str, Any]:
    """From rows with `significant` and `significant_strict`; without rows, shares are NaN."""
    return {
        "n_events": len(events),
        "share": share_of(events, "significant"),
        "strict_share": share_of(events, "significant_strict"),
        "control_share": share_of(control, "significant"),
        "control_strict_share": share_of(control, "significant_strict"),
    }


def share_of(events: pd.DataFrame, column: str) -> float:
    return float(events[column].mean()) if len(events) else np.nan
