"""The Methods paragraph, written from the parameters that a study used."""

import re
import textwrap
from typing import Any

from replayflow.config.parameters import flatten

PLACEHOLDER = re.compile(r"\{([\w.]+)\}")


def departures(parameters: dict[str, Any], published: dict[str, Any]) -> dict[str, Any]:
    """The protocol's own value of each parameter that the study changed."""
    used = dict(flatten(parameters))
    return {name: value for name, value in flatten(published) if used[name] != value}


def methods_text(template: str, citation: str, record: dict[str, Any]) -> str:
    """Markdown, from a protocol's template and a study's provenance."""
    used, changed = dict(flatten(record["parameters"])), record["departures"]

    def fill(found: re.Match[str]) -> str:
        text = written(used[found[1]])
        return f"{text}†" if found[1] in changed else text

    n_animals = len({session["animal"] for session in record["sessions"]})
    paragraphs = [
        "These data are simulated, and are not evidence for any paper." * record["simulated"],
        f"We analysed {_counted(len(record['sessions']), 'session')} from "
        f"{_counted(n_animals, 'animal')} with replayflow {record['versions']['replayflow']} "
        f"(seed {record['seed']}), following {citation}. {PLACEHOLDER.sub(fill, template)}",
        _departures(used, changed),
    ]
    filled = (textwrap.fill(" ".join(text.split()), 100) for text in paragraphs if text)
    return "\n\n".join(filled) + "\n"


def _departures(used: dict[str, Any], changed: dict[str, Any]) -> str:
    if not changed:
        return "No parameter departs from the protocol."
    listed = (
        f"`{name}` was {written(used[name])} in place of {written(value)}"
        for name, value in changed.items()
    )
    return f"† Departures from the protocol: {'; '.join(listed)}."


def _counted(n: int, noun: str) -> str:
    return f"{n} {noun}{'s' * (n != 1)}"


def written(value: Any) -> str:
    if isinstance(value, list):
        is_range = len(value) == 2 and not any(isinstance(part, str | list) for part in value)
        return ("–" if is_range else ", ").join(map(written, value))
    return f"{value:g}" if isinstance(value, float) else "none" if value is None else str(value)
