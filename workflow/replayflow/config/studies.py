"""From the configuration to studies whose every part is known to exist."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from replayflow.config.ages import age_group
from replayflow.config.parameters import flatten, nest, resolve_parameters
from replayflow.config.schema import Config, StudyConfig
from replayflow.config.sheet import Row, check_rows, read_sheet
from replayflow.errors import InputError, InputErrors, did_you_mean
from replayflow.locations import RESOURCES
from replayflow.protocols.common.definition import Protocol, get_protocol
from replayflow.settings import merge
from replayflow.simulate.cohort import load_cohort


@dataclass(frozen=True)
class Simulation:
    cohort: Path
    simulator: str
    settings: dict[str, Any]


@dataclass(frozen=True)
class Entry:
    """One session of a study."""

    row: Row
    group: str
    simulation: Simulation | None = None

    @property
    def label(self) -> str:
        return self.row.label


@dataclass(frozen=True)
class StudyDefinition:
    name: str
    protocol: Protocol
    parameters: dict[str, Any]
    entries: tuple[Entry, ...]
    swept: str = ""  # the parameter of the sweep
    variants: tuple[dict[str, Any], ...] = ()  # all parameters, for each of its values

    @property
    def groups(self) -> list[str]:
        """The user's groups in the order of the sheet, or age groups from the youngest."""
        entries = list(self.entries)
        if not entries[0].row.group:
            entries.sort(key=lambda entry: entry.row.age_days)
        return list(dict.fromkeys(entry.group for entry in entries))


def define_studies(config: Config, files: Sequence[Path]) -> list[StudyDefinition]:
    """Every study of the configuration that was read from `files`, or all that is wrong."""
    studies, errors = [], []
    for index, study in enumerate(config.studies):
        protocol, place = get_protocol(study.protocol), f"studies[{index}]"
        parameters: dict[str, Any] = {}
        variants: tuple[dict[str, Any], ...] = ()
        entries: tuple[Entry, ...] = ()
        try:
            overrides = study.parameters or {}
            parameters = resolve_parameters(protocol, overrides, files[-1], f"{place}.parameters")
            variants = _variants(study, protocol, files[-1], f"{place}.sweep")
        except InputError as error:
            errors.append(error)
        try:
            entries = _entries(study, protocol, study.data or config.data, files, place)
        except InputError as error:
            errors.append(error)
        swept = study.sweep.parameter if study.sweep else ""
        studies.append(StudyDefinition(study.name, protocol, parameters, entries, swept, variants))
    if errors:
        raise InputErrors(errors)
    return studies


def _variants(
    study: StudyConfig, protocol: Protocol, file: Path, place: str
) -> tuple[dict[str, Any], ...]:
    if study.sweep is None:
        return ()
    name, known = study.sweep.parameter, dict(flatten(protocol.published_parameters()))
    if name not in known:
        raise InputError(file, f"unknown parameter '{name}'", did_you_mean(name, known), place)
    changes = (nest(name, value) for value in study.sweep.values)
    overrides = (merge(study.parameters or {}, change) for change in changes)
    return tuple(resolve_parameters(protocol, values, file, place) for values in overrides)


def _entries(
    study: StudyConfig, protocol: Protocol, data: str | None, files: Sequence[Path], place: str
) -> tuple[Entry, ...]:
    simulations: Sequence[Simulation | None]
    if study.cohort is not None:
        file = _find_cohort(study.cohort, files, f"{place}.cohort")
        cohort = load_cohort(file)
        rows = [
            Row(m.animal, m.session, m.age, m.group or "", m.day or 1, place=f"sessions[{index}]")
            for index, m in enumerate(cohort.sessions)
        ]
        simulations = [Simulation(file, cohort.simulator, m.settings) for m in cohort.sessions]
    else:
        file = _find(str(study.sessions), files, f"{place}.sessions")
        rows = read_sheet(file, _find(data, files, "data") if data else None)
        simulations = [None] * len(rows)
    check_rows(rows, file)
    return tuple(
        Entry(row, row.group or age_group(row.age_days, protocol.age_groups), simulation)
        for row, simulation in zip(rows, simulations, strict=True)
    )


def _find(name: str, files: Sequence[Path], place: str) -> Path:
    """A path from the working folder, as Snakemake has it, or from the configuration's."""
    path = Path(name).expanduser() if name.startswith("~/") else Path(name)
    tried = list(dict.fromkeys((f / path).resolve() for f in (Path(), files[-1].parent)))
    found = [candidate for candidate in tried if candidate.exists()]
    if len(found) > 1:
        problem = f"'{name}' could be {found[0]} or {found[1]}"
        raise InputError(files[-1], problem, "Give the whole path.", place)
    if not found:
        problem = f"there is no {' and no '.join(map(str, tried))}"
        raise InputError(files[-1], problem, "Correct the path.", place)
    return found[0]


def _find_cohort(name: str, files: Sequence[Path], place: str) -> Path:
    if name.endswith((".yaml", ".yml")):
        return _find(name, files, place)
    bundled = {path.stem: path for path in (RESOURCES / "cohorts").glob("*.yaml")}
    if name not in bundled:
        raise InputError(files[-1], f"unknown cohort '{name}'", did_you_mean(name, bundled), place)
    return bundled[name]
