"""The jobs of a configuration: what each reads, what it is told, and what it writes."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from replayflow.config.schema import Config
from replayflow.config.studies import Entry, StudyDefinition, define_studies
from replayflow.errors import InputError, InputErrors, split_errors
from replayflow.locations import RESOURCES
from replayflow.pipeline.digest import code_digest, fingerprint, modules_in
from replayflow.pipeline.layout import StudyFolder, folder_name
from replayflow.protocols.common.definition import Stage
from replayflow.readers.session import source_files
from replayflow.settings import validate


@dataclass(frozen=True)
class Job:
    """A call of `pipeline.jobs.<kind>.run`. It is out of date when its `order` changes."""

    kind: str
    label: str
    inputs: list[Path]
    outputs: list[Path]
    arguments: dict[str, Any]
    modules: Sequence[str] = ()  # those that the job loads by name

    @property
    def order(self) -> dict[str, Any]:
        code = code_digest(f"replayflow.pipeline.jobs.{self.kind}", *self.modules)
        return {"kind": self.kind, "label": self.label, "arguments": self.arguments, "code": code}


@dataclass(frozen=True)
class Source:
    """A recording. Studies that list the same one share its store."""

    entry: Entry
    results: Path
    seed: int

    @cached_property
    def key(self) -> str:
        row, simulation = self.entry.row, self.entry.simulation
        if simulation:
            # Not its path: a bundled cohort lies wherever the package is installed.
            bundled = simulation.cohort.is_relative_to(RESOURCES)
            mark = "" if bundled else f"-{fingerprint(str(simulation.cohort))[:8]}"
            names = (f"{simulation.cohort.stem}{mark}", row.animal, row.session)
            return "/".join(map(folder_name, names))
        assert row.path
        name = folder_name(row.path.name[:24])
        return f"{name}-{fingerprint([str(row.path), str(row.settings)])[:8]}"

    @property
    def store(self) -> Path:
        return self.results / "_recordings" / f"{self.key}.zarr"

    @property
    def checksums(self) -> Path:
        return self.store.with_suffix(".json")

    @property
    def simulate(self) -> Job:
        row, simulation = self.entry.row, self.entry.simulation
        assert simulation
        folder = self.results / "_simulated" / self.key
        truth = self.results / "_truth" / f"{self.key}.zarr"
        arguments = {
            "simulator": simulation.simulator,
            "settings": simulation.settings,
            "key": [self.seed, row.animal, row.session],
            "folder": str(folder),
            "truth": str(truth),
        }
        module = f"replayflow.simulate.{simulation.simulator}.session"
        return Job("simulate", self.entry.label, [], [folder, truth], arguments, [module])

    @cached_property
    def ingest(self) -> Job:
        row = self.entry.row
        path = row.path or self.simulate.outputs[0]
        try:
            inputs = source_files(path, row.settings) if row.path else [path]
        except InputError:
            inputs = []  # the job meets the same error and reports it
        arguments = {
            "path": str(path),
            "settings": row.settings and str(row.settings),
            "store": str(self.store),
            "checksums": str(self.checksums),
        }
        outputs = [self.store, self.checksums]
        return Job("ingest", self.entry.label, inputs, outputs, arguments, modules_in(_READERS))


_READERS = "replayflow.readers"


@dataclass(frozen=True)
class StudyPlan:
    definition: StudyDefinition
    folder: StudyFolder
    seed: int
    sources: dict[str, Source]  # by session key: the animal's folder and the session's

    @property
    def name(self) -> str:
        return self.definition.name

    def stages(self, scope: str) -> list[Stage]:
        return [stage for stage in self.definition.protocol.stages if stage.scope == scope]

    def session_job(self, stage: Stage, key: str) -> Job:
        source, store = self.sources[key], self.folder.session_store(key, stage.name)
        session = self._session(key, stage.needs)
        inputs = [source.store, *map(Path, session["stores"].values())]
        arguments = self._stage_arguments(stage, store) | {"session": session}
        module = self.definition.protocol.module_of(stage.function)
        return Job("session_stage", source.entry.label, inputs, [store], arguments, [module])

    def study_job(self, stage: Stage) -> Job:
        store = self.folder.study_store(stage.name)
        module = self.definition.protocol.module_of(stage.function)
        arguments = self._stage_arguments(stage, store)
        return self.whole_study_job("study_stage", stage.needs, [store], arguments, [module])

    @cached_property
    def tables(self) -> Job:
        protocol = self.definition.protocol
        files = {name: self.folder.table(name) for name in protocol.columns}
        arguments = {
            "files": {name: str(path) for name, path in files.items()},
            "columns": protocol.columns,
            "claims": protocol.claims(),
        }
        return self.whole_study_job("tables", self._all_stages, list(files.values()), arguments)

    @cached_property
    def figures(self) -> Job:
        protocol, folder = self.definition.protocol, self.folder.figures
        arguments = {
            "protocol": protocol.name,
            "functions": list(protocol.figures),
            "parameters": self.definition.parameters,
            "folder": str(folder),
        }
        modules = [protocol.module_of(function) for function in protocol.figures]
        return self.whole_study_job("figures", self._all_stages, [folder], arguments, modules)

    @cached_property
    def steps(self) -> dict[str, Job]:
        """The jobs that run once for the study, by name."""
        stages = {stage.name: self.study_job(stage) for stage in self.stages("study")}
        return stages | {"tables": self.tables, "figures": self.figures}

    @property
    def jobs(self) -> list[Job]:
        """All but those of the recordings, each after the ones that it needs."""
        stages = self.stages("session")
        return [
            *(self.session_job(stage, key) for key in self.sources for stage in stages),
            *self.steps.values(),
        ]

    def whole_study_job(
        self,
        kind: str,
        needs: Sequence[str],
        outputs: list[Path],
        arguments: dict[str, Any],
        modules: Sequence[str] = (),
    ) -> Job:
        """A job that reads the stages in `needs`, of every session."""
        summaries = [stage.name for stage in self.stages("study") if stage.name in needs]
        per_session = [name for name in needs if name not in summaries]
        sessions = [self._session(key, per_session) for key in self.sources]
        stores = {name: str(self.folder.study_store(name)) for name in summaries}
        study = {
            "seed": self.seed,
            "groups": self.definition.groups,
            "sheet": [_sheet_row(source.entry) for source in self.sources.values()],
            "sessions": sessions,
            "stores": stores,
        }
        paths = [p for s in sessions for p in (s["recording"], *s["stores"].values())]
        inputs = [Path(path) for path in dict.fromkeys([*paths, *stores.values()])]
        label = f"study '{self.name}'"
        return Job(kind, label, inputs, outputs, arguments | {"study": study}, modules)

    @property
    def _all_stages(self) -> list[str]:
        return [stage.name for stage in self.definition.protocol.stages]

    def _session(self, key: str, needs: Sequence[str]) -> dict[str, Any]:
        source = self.sources[key]
        return {
            "key": [self.seed, source.entry.row.animal, source.entry.row.session],
            "recording": str(source.store),
            "stores": {name: str(self.folder.session_store(key, name)) for name in needs},
        }

    def _stage_arguments(self, stage: Stage, store: Path) -> dict[str, Any]:
        return {
            "protocol": self.definition.protocol.name,
            "stage": stage.name,
            "function": stage.function,
            "parameters": {key: self.definition.parameters[key] for key in stage.parameters},
            "store": str(store),
        }


def _sheet_row(entry: Entry) -> dict[str, Any]:
    row = entry.row
    names = {"animal": row.animal, "session": row.session, "age": row.age}
    return names | {"group": entry.group, "day": row.day or 1}


@dataclass(frozen=True)
class Plan:
    results: Path
    studies: list[StudyPlan] = field(default_factory=list)

    @cached_property
    def sources(self) -> dict[str, Source]:
        listed = [source for study in self.studies for source in study.sources.values()]
        return {source.key: source for source in reversed(listed)}

    def check_recordings(self) -> None:
        """Refuse paths at which there is nothing to read."""
        errors = []
        for source in reversed(self.sources.values()):
            row = source.entry.row
            try:
                if row.path and not source.ingest.inputs:
                    source_files(row.path, row.settings)
            except InputError as error:
                errors += [single.within(source.entry.label) for single in split_errors(error)]
        if errors:
            raise InputErrors(errors)


def make_plan(values: dict[str, Any], files: Sequence[Path]) -> Plan:
    """The plan for the configuration `values`, which were read from `files`."""
    config = validate(Config, values, files[-1])
    results = Path(config.results).expanduser()
    studies = []
    for study in define_studies(config, files):
        sources = {_session_key(e): Source(e, results, config.seed) for e in study.entries}
        studies.append(StudyPlan(study, StudyFolder(results / study.name), config.seed, sources))
        _keep_out_of_recordings(results, study, files[-1])
    return Plan(results, studies)


def plan_or_exit(values: dict[str, Any], files: Sequence[Path], keep_going: bool) -> Plan:
    """The plan, or a plain message in place of Snakemake's traceback."""
    try:
        plan = make_plan(values, files)
        if not keep_going:
            plan.check_recordings()
    except InputError as error:
        sys.exit(f"replayflow: {error}")
    return plan


def _session_key(entry: Entry) -> str:
    return f"{folder_name(entry.row.animal)}/{folder_name(entry.row.session)}"


def _keep_out_of_recordings(results: Path, study: StudyDefinition, file: Path) -> None:
    for entry in study.entries:
        if entry.row.path and results.resolve().is_relative_to(entry.row.path):
            problem = f"{results} lies inside the recording of {entry.label}"
            raise InputError(file, problem, "Choose a folder outside your recordings.", "results")
