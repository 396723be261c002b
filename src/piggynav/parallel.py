"""How the library asks for parallel work without knowing where it runs."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextvars import ContextVar
from typing import Any

# A mapper yields function(*task) for each task, in order, so no result depends on who finishes first.
# Closing it abandons the tasks that are left.
Mapper = Callable[[Callable[..., Any], Iterable[tuple]], Generator[Any, None, None]]

# Set by a mapper around a task: whether its result is no longer wanted.
ABANDONED: ContextVar[Callable[[], bool]] = ContextVar("abandoned", default=lambda: False)


def stop_if_abandoned() -> None:
    """A long task calls this often, so that its worker is soon free for the next wave."""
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
