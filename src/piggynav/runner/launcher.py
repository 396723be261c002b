"""Spares jobs their imports, which for most take longer than their work.

A local run on Linux keeps one process that has made the imports of every stage so far.
A job hands its arguments over, a fork of that process does the work, and the job ends as the fork did. A job
that finds no launcher, as on a cluster, does its own work. Every job imports this, so it imports little.
"""

import contextlib
import gc
import json
import os
import select
import signal
import socket
import struct
import sys
from collections.abc import Iterator

ADDRESS_VARIABLE = "PIGGYNAV_LAUNCHER"
_KNOWS_THE_STUDY = "reduce_search_space"  # the first stage to be told all its rules
_TO_ASK = 10.0  # s, for a job to send its arguments
_KILLED = 128 + signal.SIGKILL


def start_launcher(spare_core: bool = False) -> str:
    """Returns its address, for `ADDRESS_VARIABLE`, or an empty string. It ends when this process does.

    With a `spare_core`, it also compiles ahead.
    """
    # Elsewhere than on Linux, system libraries do not survive a fork.
    if sys.platform != "linux" or os.environ.get(ADDRESS_VARIABLE) == "off":
        return ""
    name = f"piggynav-{os.urandom(16).hex()}"
    with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        listener.bind(f"\0{name}")  # not a file, so a killed run leaves nothing behind
        listener.listen(socket.SOMAXCONN)
        command = [sys.executable, "-P", "-m", __name__, str(os.getpid()), str(int(spare_core))]
        as_stdin = [(os.POSIX_SPAWN_DUP2, listener.fileno(), 0)]
        os.posix_spawn(sys.executable, command, os.environ, file_actions=as_stdin, setsigmask=[signal.SIGINT])
        return name
    return ""


def hand_over(arguments: list[str]) -> int | None:
    """The exit code of the job, as the launcher ran it; None if it did not take the job."""
    if not arguments or not (name := os.environ.get(ADDRESS_VARIABLE)):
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


def _serve(listener: socket.socket, snakemake: int, ahead: bool = False) -> None:
    from piggynav.runner.running import job_of, run_stage, tune_process, warm_up

    tune_process()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # forks are not waited for
    warmed = set()
    while os.getppid() == snakemake:
        if not select.select([listener], [], [], 0.1)[0]:
            continue
        with listener.accept()[0] as line, contextlib.suppress(OSError, ValueError):
            line.settimeout(_TO_ASK)
            job, arguments = _peer(line), json.loads(line.makefile("rb").readline())
            if arguments[0] not in warmed:
                warmed.add(arguments[0])
                with contextlib.suppress(Exception):  # the fork then meets the fault itself, and reports it
                    warm_up(arguments)
                gc.freeze()  # or each fork would copy the pages that its collections touch
                if ahead and arguments[0] == _KNOWS_THE_STUDY and os.fork() == 0:
                    with _in_fork(listener, line):
                        from piggynav.runner.compile_ahead import compile_at_leisure

                        compile_at_leisure(job_of(arguments))
            if os.fork() == 0:
                with _in_fork(listener):
                    line.sendall(b"%d\n" % os.getpid())
                    line.sendall(b"%d\n" % run_stage(arguments, job))


@contextlib.contextmanager
def _in_fork(*unwanted: socket.socket) -> Iterator[None]:
    try:
        for each in unwanted:
            each.close()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        yield
    finally:
        if "distributed" in sys.modules:  # which tidies up at exit
            sys.exit()
        os._exit(0)


if __name__ == "__main__":
    with contextlib.suppress(Exception):  # each job then meets the fault itself, and reports it
        _serve(socket.socket(fileno=0), int(sys.argv[1]), sys.argv[2] == "1")
    os._exit(0)
