"""How the library asks for parallel work without knowing where it runs."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextvars import ContextVar
from itertools import islice
from threading import Event
from typing import Any

# A mapper yields function(*task) for each task, in order, so no result depends on who finishes first.
# It looks for more tasks after each result. Closing it abandons those that are left.
Mapper = Callable[[Callable[..., Any], Iterable[tuple]], Generator[Any, None, None]]

# Set by a mapper around a task: whether its result is no longer wanted.
ABANDONED: ContextVar[Callable[[], bool]] = ContextVar("abandoned", default=lambda: False)


class Backlog:
    """Tasks that a caller adds while it takes their results. It may run dry, and then go on."""

    def __init__(self, window: int) -> None:
        self.window = window  # the most that are added and have yet to give their result
        self._tasks = deque[tuple]()

    def add(self, *task: Any) -> None:
        self._tasks.append(task)

    def __iter__(self) -> "Backlog":
        return self

    def __next__(self) -> tuple:
        if not self._tasks:
            raise StopIteration
        return self._tasks.popleft()


def stop_if_abandoned() -> None:
    """A long task calls this often, so that its worker is soon free."""
    if ABANDONED.get()():
        raise CancelledError


def serial(function: Callable[..., Any], tasks: Iterable[tuple]) -> Generator[Any, None, None]:
    for task in tasks:
        yield function(*task)


def threaded(count: int) -> Mapper:
    """For tasks that spend their time in compiled code, which lets go of the interpreter's lock. Few results
    wait at once, for they may be large."""

    def mapper(function: Callable[..., Any], tasks: Iterable[tuple]) -> Generator[Any, None, None]:
        source, pending, closed = iter(tasks), deque[Future[Any]](), Event()
        pool = ThreadPoolExecutor(count, initializer=ABANDONED.set, initargs=(closed.is_set,))
        try:
            while True:
                pending.extend(
                    pool.submit(function, *task) for task in islice(source, 4 * count - len(pending))
                )
                if not pending:
                    return
                yield pending.popleft().result()
        finally:
            closed.set()
            pool.shutdown(cancel_futures=True)

    return mapper if count > 1 else serial
