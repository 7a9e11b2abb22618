"""YAML files and the pydantic models that validate them."""

from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

import yaml
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from replayflow.errors import InputError, InputErrors, did_you_mean


class Section(BaseModel):
    """A mapping with fixed keys."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )


def _ascending(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] >= pair[1]:
        raise ValueError("the first value must be below the second")
    return pair


Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Percentile = Annotated[float, Field(ge=0, le=100)]
Count = Annotated[int, Field(ge=1)]
Shuffles = Annotated[int, Field(ge=1, le=1_000_000)]
Range = Annotated[tuple[float, float], AfterValidator(_ascending)]
Band = Annotated[tuple[Positive, Positive], AfterValidator(_ascending)]

S = TypeVar("S", bound=BaseModel)


def read_yaml(path: Path) -> dict[str, Any]:
    """The mapping in a YAML file; an empty file is an empty mapping."""
    try:
        content = yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except OSError as error:
        raise InputError(path, f"cannot be read ({error.strerror})", "Check the path.") from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            path,
            f"is not valid YAML ({getattr(error, 'problem', None) or 'unreadable characters'})",
            "Save it as UTF-8, indent with spaces, and quote text that holds ':' or '#'.",
            f"line {mark.line + 1}" if mark else "",
        ) from None
    if content is not None and not isinstance(content, dict):
        raise InputError(path, "does not hold a mapping", "Write one `key: value` per line.")
    return content or {}


def merge(base: dict[str, Any], override: dict[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key; any other value replaces the base's."""
    merged = dict(base)
    for key, value in override.items():
        both = isinstance(value, dict) and isinstance(base.get(key), dict)
        merged[key] = merge(base[key], value) if both else value
    return merged


def validate(model: type[S], values: dict[str, Any], file: Path | str, within: str = "") -> S:
    """Build `model`, or raise an error that names each wrong key under `within`."""
    try:
        return model.model_validate(values)
    except ValidationError as invalid:
        problems = invalid.errors()
        # A misspelt key is also a missing one; saying both would confuse.
        unknown = [p for p in problems if p["type"] == "extra_forbidden"]
        rest = [p for p in problems if p not in unknown and not (unknown and _is_missing(p))]
        raise InputErrors(_explain(model, p, file, within) for p in unknown + rest) from None


def _is_missing(problem: Any) -> bool:
    return problem["type"] == "missing"


def _explain(model: type[BaseModel], problem: Any, file: Path | str, within: str) -> InputError:
    path = problem["loc"]
    steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in path)
    place = (within + "".join(steps)).lstrip(".")
    if problem["type"] == "extra_forbidden":
        remedy = did_you_mean(str(path[-1]), _keys_at(model, path[:-1]))
        return InputError(file, f"unknown key '{path[-1]}'", remedy, place)
    if _is_missing(problem):
        return InputError(file, "a required value is missing", "Add it.", place)
    message = problem["msg"].removeprefix("Value error, ")
    message, _, remedy = message.partition(". ")
    given = "" if isinstance(problem["input"], dict | list) else f" (got {problem['input']!r})"
    message = message[0].lower() + message[1:] + given
    return InputError(file, message, remedy or "Correct the value.", place)


def _keys_at(model: type[BaseModel], path: tuple[str | int, ...]) -> list[str]:
    for step in path:
        if step in model.model_fields:
            model = model_in(model.model_fields[str(step)].annotation) or model
    return list(model.model_fields)


def model_in(annotation: Any) -> type[BaseModel] | None:
    """The model that an annotation such as `list[Model] | None` holds."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(model_in, get_args(annotation))), None)
