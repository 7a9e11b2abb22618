"""Fingerprints of code. Snakemake does not notice when an imported module changes."""

import ast
import hashlib
import json
import re
from functools import cache
from pathlib import Path
from typing import Any

from replayflow.locations import PACKAGE

_IMPORT = re.compile(r"^ *((?:from|import) replayflow\b(?:[^\n(]*\([^)]*\)|.*))", re.MULTILINE)


def fingerprint(value: Any) -> str:
    """A short hash of plain data."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


@cache
def code_digest(*modules: str) -> str:
    """A hash of these modules and of all in this package that they import, however indirectly."""
    return fingerprint([_hash_of(name) for name in sorted(imported_by(*modules))])


def imported_by(*modules: str) -> set[str]:
    found, pending = set(), set(modules)
    while pending:
        found |= pending
        pending = {name for module in pending for name in _imports(module)} - found
    return found


@cache
def modules_in(package: str) -> list[str]:
    """All modules of a package, for code that picks one by name at run time."""
    folder = PACKAGE.parent.joinpath(*package.split("."))
    files = (file.relative_to(PACKAGE.parent).with_suffix("") for file in folder.rglob("*.py"))
    return sorted(".".join(file.parts) for file in files if file.name != "__init__")


def _file_of(module: str) -> Path:
    return PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py")


@cache
def _hash_of(module: str) -> str:
    return hashlib.sha256(_file_of(module).read_bytes()).hexdigest()


@cache
def _imports(module: str) -> set[str]:
    # Parsing only the import statements keeps the start of every cluster job quick.
    names = set()
    for statement in _IMPORT.findall(_file_of(module).read_text(encoding="utf-8")):
        node: Any = ast.parse(statement).body[0]
        source = getattr(node, "module", None)
        names |= {f"{source}.{alias.name}" if source else alias.name for alias in node.names}
        names.add(source or module)
    return {name for name in names if _file_of(name).is_file()}
