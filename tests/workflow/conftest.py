import shutil

import pytest

from tests.support.workflow import ODD_NAME, snakemake, write_project, write_recording


@pytest.fixture(scope="session")
def recordings(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data {1}")
    return {
        name: write_recording(folder / f"s{i}", i) for i, name in enumerate(["rat 1", ODD_NAME])
    }


@pytest.fixture(scope="session")
def finished(tmp_path_factory, recordings):
    """A project of two sessions that has run to the end on two cores, with its report."""
    folder = write_project(tmp_path_factory.mktemp("my project"), recordings)
    snakemake(folder, "--report", "results/report.html", "--report-after-run", cores=2)
    return folder


@pytest.fixture
def copied(finished, tmp_path):
    """The finished project, to be changed."""
    return shutil.copytree(finished, tmp_path / "project")
