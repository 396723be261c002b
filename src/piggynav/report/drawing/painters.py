"""Lays out and draws finished figures in forks, while the report goes on to the next."""

import multiprocessing
import sys
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess


class Painters:
    def __init__(self, count: int) -> None:
        self._count, self._pictures = count, dict[str, bytes]()
        self._running = deque[tuple[str, Callable[[], bytes], BaseProcess, Connection]]()

    def start(self, key: str, paint: Callable[[], bytes]) -> None:
        if len(self._running) == self._count:
            self._collect()
        context = multiprocessing.get_context("fork")  # a figure is slow to pickle
        ours, theirs = context.Pipe(duplex=False)
        with theirs:
            fork = context.Process(target=lambda: theirs.send_bytes(paint()), daemon=True)
            fork.start()
        self._running.append((key, paint, fork, ours))

    def pictures(self) -> dict[str, bytes]:
        while self._running:
            self._collect()
        return self._pictures

    def _collect(self) -> None:
        key, paint, fork, ours = self._running.popleft()
        with ours:
            try:
                self._pictures[key] = ours.recv_bytes()
            except EOFError:  # whatever stopped the fork is raised here
                self._pictures[key] = paint()
        fork.join()


PAINTERS: ContextVar[Painters | None] = ContextVar("painters", default=None)


@contextmanager
def painting(cores: int) -> Iterator[Painters]:
    """Within this, `finish` leaves its pictures to the painters. Only on Linux do the libraries survive a
    fork."""
    painters = Painters(cores)
    token = PAINTERS.set(painters if cores > 1 and sys.platform == "linux" else None)
    try:
        yield painters
    finally:
        PAINTERS.reset(token)
