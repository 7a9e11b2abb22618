"""A one-node Slurm in a network namespace that has only loopback."""

import os
import shlex
import shutil
import signal
import socket
import subprocess
import time
from contextlib import contextmanager, suppress

CONFIGURATION = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.sock
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=16000
PartitionName=main Nodes=ALL Default=YES State=UP
"""


def available():
    return os.geteuid() == 0 and all(map(shutil.which, ("slurmctld", "slurmd", "munged", "ip")))


@contextmanager
def one_node_slurm(folder):
    """Yields the words to put before a command so that it runs beside this Slurm."""
    for name in ("state", "spool", "bin"):
        (folder / name).mkdir(parents=True)
    settings = folder / "slurm.conf"
    settings.write_text(
        CONFIGURATION.format(host=socket.gethostname().split(".")[0], folder=folder)
    )
    (folder / "munge.key").write_bytes(os.urandom(128))
    (folder / "munge.key").chmod(0o600)
    # Snakemake clears SLURM_* before it calls srun.
    srun = folder / "bin" / "srun"
    srun.write_text(
        f'#!/bin/sh\nSLURM_CONF={shlex.quote(str(settings))} exec {shutil.which("srun")} "$@"\n'
    )
    srun.chmod(0o755)
    namespace = f"replayflow-{os.getpid()}"
    variables = [f"SLURM_CONF={settings}", f"PATH={folder / 'bin'}:{os.environ['PATH']}"]
    # `ip netns exec` would hide /sys/fs/cgroup, without which slurmd does not start.
    inside = ["nsenter", f"--net=/run/netns/{namespace}", "env", *variables]
    munge = {
        "key-file": "key",
        "socket": "sock",
        "pid-file": "pid",
        "log-file": "log",
        "seed-file": "seed",
    }
    subprocess.run(["ip", "netns", "add", namespace], check=True)
    try:
        for words in (
            ["ip", "link", "set", "lo", "up"],
            ["ip", "address", "add", "127.0.0.2/8", "dev", "lo"],
            ["munged", "--force", *(f"--{k}={folder}/munge.{end}" for k, end in munge.items())],
            ["slurmctld", "-c"],
            ["slurmd", "-c"],
        ):
            subprocess.run([*inside, *words], check=True)
        _wait_until_idle(inside)
        yield inside
    finally:
        for pid in subprocess.check_output(["ip", "netns", "pids", namespace]).split():
            with suppress(ProcessLookupError):
                os.kill(int(pid), signal.SIGTERM)
        subprocess.run(["ip", "netns", "delete", namespace], check=True)


def _wait_until_idle(inside):
    for _ in range(30):
        if "idle" in subprocess.run([*inside, "sinfo"], capture_output=True, text=True).stdout:
            return
        time.sleep(1)
    raise TimeoutError("the Slurm node did not come up")
