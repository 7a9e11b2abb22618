import subprocess

import pytest

from replayflow.locations import ROOT
from tests.support import slurm
from tests.support.workflow import TABLES, command, contents, write_project

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not slurm.available(), reason="needs root, Slurm and munge"),
]
WITHOUT_ACCOUNTS = ["--slurm-status-command", "squeue", "--slurm-no-account"]
QUICK = ["--slurm-init-seconds-before-status-checks", "1", "--seconds-between-status-checks", "1"]


def test_the_profile_gives_the_local_run_s_tables(tmp_path_factory, recordings, finished):
    folder = write_project(tmp_path_factory.mktemp("cluster"), recordings)
    profile = ["--profile", str(ROOT / "config" / "slurm"), *WITHOUT_ACCOUNTS, *QUICK]
    with slurm.one_node_slurm(tmp_path_factory.mktemp("slurm")) as inside:
        run = [*inside, *command(*profile, cores=4)]
        done = subprocess.run(run, cwd=folder, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr[-6000:]
    assert contents((folder / TABLES).parent) == contents((finished / TABLES).parent)
    n_stores = len(list(folder.glob("results/pups/sessions/*/*/*.zarr")))
    assert 2 < done.stderr.count("has been submitted with SLURM jobid") < n_stores
