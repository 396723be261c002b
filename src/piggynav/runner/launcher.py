"""Spares transfer jobs their imports, which take ten times as long as their planning.

A local run on Linux keeps one process that has made those imports. A job hands its arguments over, a
fork of that process does the work, and the job ends as the fork did. A job that finds no launcher, as on
a cluster, does its own work. Every job imports this module, so it imports little.
"""

import contextlib
import gc
import importlib
import json
import os
import select
import signal
import socket
import struct
import sys

ADDRESS_VARIABLE = "PIGGYNAV_LAUNCHER"
_STAGE = "plan_transfer"
_KILLED = 128 + signal.SIGKILL


def start_launcher() -> str:
    """Returns its address, for `ADDRESS_VARIABLE`, or an empty string. It ends when this process does."""
    if sys.platform != "linux":  # elsewhere, system libraries do not survive a fork
        return ""
    name = f"piggynav-{os.urandom(16).hex()}"
    with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        listener.bind(f"\0{name}")  # not a file, so a killed run leaves nothing behind
        listener.listen(socket.SOMAXCONN)
        command = [sys.executable, "-P", "-m", __name__, str(os.getpid())]
        as_stdin = [(os.POSIX_SPAWN_DUP2, listener.fileno(), 0)]
        os.posix_spawn(sys.executable, command, os.environ, file_actions=as_stdin, setsigmask=[signal.SIGINT])
        return name
    return ""


def hand_over(arguments: list[str]) -> int | None:
    """The exit code of the job, as the launcher ran it; None if it did not take the job."""
    if arguments[:1] != [_STAGE] or not (name := os.environ.get(ADDRESS_VARIABLE)):
        return None
    with socket.socket(socket.AF_UNIX) as line, line.makefile("rb") as replies:
        try:
            line.connect(f"\0{name}")
            _peer(line)
            line.sendall(json.dumps(arguments).encode() + b"\n")
            fork = int(replies.readline())
        except (OSError, ValueError):
            return None
        except KeyboardInterrupt:
            return 130

        def pass_on(*_: object) -> None:
            with contextlib.suppress(ProcessLookupError):
                os.kill(fork, signal.SIGTERM)

        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, pass_on)
        return int(replies.readline() or _KILLED)


def _peer(line: socket.socket) -> int:
    """The process at the other end, which must be this user's: the address has no permissions."""
    process, user, _ = struct.unpack("iII", line.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12))
    if user != os.geteuid():
        raise PermissionError
    return process


def _serve(listener: socket.socket, snakemake: int) -> None:
    from piggynav.runner.running import run_stage, tune_process

    tune_process()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # forks are not waited for
    imported = False
    while os.getppid() == snakemake:
        if not select.select([listener], [], [], 0.1)[0]:
            continue
        if not imported:  # only now, for many runs have no transfer to plan
            importlib.import_module(f"piggynav.stages.{_STAGE}").warm_up()
            gc.freeze()  # or each fork would copy the pages that its collections touch
            imported = True
        with listener.accept()[0] as line:
            if os.fork() == 0:
                listener.close()
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                try:
                    job, arguments = _peer(line), json.loads(line.makefile("rb").readline())
                    line.sendall(b"%d\n" % os.getpid())
                    line.sendall(b"%d\n" % run_stage(arguments, job))
                finally:
                    os._exit(0)


if __name__ == "__main__":
    with contextlib.suppress(Exception):  # each job then meets the fault itself, and reports it
        _serve(socket.socket(fileno=0), int(sys.argv[1]))
    os._exit(0)
