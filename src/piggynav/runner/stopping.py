"""How a stage stops: at Ctrl-C, at SIGTERM, or when the run that started it dies."""

import contextlib
import os
import select
import signal
import threading
import time

from piggynav.runner.job_log import INTERRUPTION, log_failure

_POLL = 0.2  # s
_TO_ANSWER = 1.0  # s for Python to take the signal, which it cannot do inside compiled code
_TO_CLEAN_UP = 5.0  # s more, to close a cluster and remove scratch files


def stop_with(*watched: int) -> threading.Event:
    """Raise KeyboardInterrupt at a signal, or when the parent or one of the `watched` processes dies.

    An orphan could overwrite a later run's work. A stage that does not stop in time is ended outright, which
    is safe because every write is atomic. The event says that it was raised, for in compiled code it turns
    into a SystemError.
    """
    parent, answered = os.getppid(), threading.Event()
    signalled, wakeup = os.pipe()
    os.set_blocking(wakeup, False)

    def interrupt(*_: object) -> None:
        if not answered.is_set():  # a second signal would cut the cleaning up short
            answered.set()
            raise KeyboardInterrupt

    def heard() -> bool:
        numbers = os.read(signalled, 64) if select.select([signalled], [], [], _POLL)[0] else b""
        return signal.SIGINT in numbers or signal.SIGTERM in numbers

    def watch() -> None:
        with contextlib.suppress(ProcessLookupError):
            while os.getppid() == parent and not heard():
                for process in watched:
                    os.kill(process, 0)
        os.kill(os.getpid(), signal.SIGTERM)
        if answered.wait(_TO_ANSWER):
            time.sleep(_TO_CLEAN_UP)
        os._exit(log_failure(INTERRUPTION))

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, interrupt)
    signal.set_wakeup_fd(wakeup, warn_on_full_buffer=False)  # written to at once, whatever code is running
    threading.Thread(target=watch, daemon=True).start()
    return answered


def end_with_parent() -> None:
    """At once, for a process that has nothing to clean up."""
    parent = os.getppid()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_POLL)
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
