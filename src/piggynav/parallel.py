"""How the library asks for parallel work without knowing where it runs."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextvars import ContextVar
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
        with ThreadPoolExecutor(count) as pool:
            pending = deque[Future[Any]]()
            for task in tasks:
                pending.append(pool.submit(function, *task))
                if len(pending) > 2 * count:
                    yield pending.popleft().result()
            yield from (future.result() for future in pending)

    return mapper if count > 1 else serial
