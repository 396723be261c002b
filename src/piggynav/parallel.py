"""How the library asks for parallel work without knowing where it runs."""

from collections.abc import Callable, Generator, Iterable
from typing import Any

# A mapper yields function(*task) for each task, in order, so no result depends on who finishes first.
# Closing it abandons the tasks that are left.
Mapper = Callable[[Callable[..., Any], Iterable[tuple]], Generator[Any, None, None]]


def serial(function: Callable[..., Any], tasks: Iterable[tuple]) -> Generator[Any, None, None]:
    for task in tasks:
        yield function(*task)
