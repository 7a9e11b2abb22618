"""The fork server, with a stand-in for Snakemake and a kind of job made for the test."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from replayflow.locations import PACKAGE
from replayflow.pipeline.forking import ADDRESS

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="the server runs on Linux only"),
    pytest.mark.xdist_group("forking"),
]

PROBE = """
import os, pathlib, sys, time
from replayflow.errors import InputError

def run(then):
    import numpy
    numpy.ones((600, 600)) @ numpy.ones((600, 600))
    threads = len(os.listdir("/proc/self/task"))
    pathlib.Path("seen.tmp").write_text(f"{os.getpid()} {threads} {'numba' in sys.modules}")
    os.rename("seen.tmp", "seen")
    exec(then)
"""
# Python runs this on starting, so that the server and its clients all find the probe.
SITE = """
import pathlib, replayflow.pipeline.jobs as jobs
jobs.__path__.append(str(pathlib.Path(__file__).parent))
"""
HOST = f"""
import os, sys
from replayflow.pipeline.forking import start_server
start_server()
print(os.environ["{ADDRESS}"], flush=True)
sys.stdin.read()
"""
CLIENT = """
import sys
from replayflow.pipeline.forking import run_job
run_job({"kind": "probe", "label": "rat 1", "arguments": {"then": sys.argv[1]}}, "job.log")
"""


@pytest.fixture(scope="module")
def env(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (folder / "probe.py").write_text(PROBE)
    (folder / "sitecustomize.py").write_text(SITE)
    return os.environ | {"PYTHONPATH": f"{folder}:{PACKAGE.parent}", "OMP_NUM_THREADS": "8"}


def start_host(env, **options):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", HOST], env=env, **pipes, **options)


@pytest.fixture(scope="module")
def served(env, tmp_path_factory):
    terminal = tmp_path_factory.mktemp("host") / "stderr"
    with terminal.open("w") as stderr, start_host(env, stderr=stderr) as host:
        address = host.stdout.readline().strip()
        yield env | {ADDRESS: address, "TERMINAL": str(terminal)}
    assert not Path(address).parent.exists()


def start_job(folder, env, then="pass"):
    command = [sys.executable, "-c", CLIENT, then]
    return subprocess.Popen(command, cwd=folder, env=env, stderr=subprocess.PIPE, text=True)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def seen(folder):
    wait_for((folder / "seen").exists)
    pid, threads, preloaded = (folder / "seen").read_text().split()
    return int(pid), int(threads), preloaded == "True"


def test_a_job_runs_in_a_fork_in_its_own_folder_and_computes_on_one_thread(tmp_path, served):
    with start_job(tmp_path, served) as job:
        assert job.wait() == 0
    pid, threads, preloaded = seen(tmp_path)
    assert pid != job.pid
    assert preloaded
    assert threads == 2  # the other waits for the client's end
    assert "rat 1: done" in (tmp_path / "job.log").read_text()


@pytest.mark.parametrize(
    ("then", "printed"),
    [("raise InputError('f.csv', 'is odd', 'Mend it.')", "f.csv: is odd"), ("1 / 0", "ZeroDiv")],
)
def test_a_failure_reaches_snakemake_the_terminal_and_the_log(tmp_path, served, then, printed):
    with start_job(tmp_path, served, then) as job:
        assert job.wait() == 1
    assert printed in Path(served["TERMINAL"]).read_text()
    assert printed in (tmp_path / "job.log").read_text()


def test_a_killed_fork_fails_its_job(tmp_path, served):
    with start_job(tmp_path, served, "os.kill(os.getpid(), 9)") as job:
        assert "rat 1: the job was killed" in job.stderr.read()
        assert job.wait() == 1


def test_a_fork_ends_with_its_client(tmp_path, served):
    with start_job(tmp_path, served, "time.sleep(600)") as job:
        fork = Path("/proc", str(seen(tmp_path)[0]))
        assert fork.exists()
        job.kill()
    wait_for(lambda: not fork.exists())


def test_jobs_run_by_themselves_once_the_server_has_ended_with_its_host(tmp_path, env):
    with start_host(env) as host:
        address = host.stdout.readline().strip()
        host.send_signal(signal.SIGKILL)
        assert host.stdout.read() == ""  # ends only when the server, which shares it, has ended
    with start_job(tmp_path, env | {ADDRESS: address}) as job:
        assert job.wait() == 0
    assert seen(tmp_path)[0] == job.pid
    Path(address).unlink()
    Path(address).parent.rmdir()
