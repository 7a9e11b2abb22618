import os
from pathlib import Path

import pytest
from hypothesis import settings

from replayflow.locations import ROOT

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of real recordings, which is not part of the project."""
    folder = Path(os.environ.get("REPLAYFLOW_TEST_DATA", ROOT.parent / "shared")).resolve()
    if not (folder / "recordings").is_dir():
        pytest.skip(f"no real recordings in {folder}; set REPLAYFLOW_TEST_DATA")
    return folder
