"""A study's parameters: the published values with the user's on top."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from replayflow.protocols.common.definition import Protocol
from replayflow.settings import merge, validate


def resolve_parameters(
    protocol: Protocol, overrides: dict[str, Any], file: Path | str = "", within: str = ""
) -> dict[str, Any]:
    """All parameters, validated, as plain values."""
    values = protocol.published_parameters()
    if "shuffles" in overrides:
        # Checked alone first, so that a wrong count is reported once.
        validate(
            protocol.parameter_model, values | {"shuffles": overrides["shuffles"]}, file, within
        )
        values = _with_shuffles(values, overrides["shuffles"])
    model = validate(protocol.parameter_model, merge(values, overrides), file, within)
    return model.model_dump(mode="json")


def flatten(values: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each value under its dotted name."""
    for key, value in values.items():
        if isinstance(value, dict):
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def nest(name: str, value: Any) -> dict[str, Any]:
    """The mapping that sets one dotted name."""
    key, _, rest = name.partition(".")
    return {key: nest(rest, value) if rest else value}


def _with_shuffles(values: dict[str, Any], count: Any) -> dict[str, Any]:
    """The user's count also replaces those that the paper gives for single nulls."""
    nested = {k: _with_shuffles(v, count) for k, v in values.items() if isinstance(v, dict)}
    return values | nested | ({"shuffles": count} if "shuffles" in values else {})
