"""Read one recording, validate it and store it."""

import hashlib
import json
from pathlib import Path

from replayflow.readers.session import read_session, source_files
from replayflow.recording.store import write_recording
from replayflow.store import FORMAT_VERSION


def run(path: str, settings: str | None, store: str, checksums: str) -> None:
    source = (Path(path), Path(settings) if settings else None)
    write_recording(Path(store), read_session(*source))
    sums = {str(file): _sha256(file) for file in source_files(*source)}
    content = {"format_version": FORMAT_VERSION, "sha256": sums}
    Path(checksums).write_text(json.dumps(content, indent=1))


def _sha256(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
