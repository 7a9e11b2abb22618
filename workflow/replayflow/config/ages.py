"""Ages as users write them, and the groups that they fall into."""

import math
import re

from replayflow.protocols.common.definition import AgeGroup


def parse_age(text: str) -> float:
    if text.lower() == "adult":
        return math.inf
    if found := re.fullmatch(r"p?\s*(\d{1,4}([.,]\d+)?)", text, re.IGNORECASE):
        return float(found[1].replace(",", "."))
    raise ValueError(text)


def age_group(age_days: float, groups: tuple[AgeGroup, ...]) -> str:
    """The protocol's group for an age. An age outside them all is a group of its own."""
    for group in groups:
        if group.first_day <= age_days < group.last_day + 1:
            return group.name
    return "adult" if math.isinf(age_days) else f"P{math.floor(age_days)}"
