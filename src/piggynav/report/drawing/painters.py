"""Draws a report's figures side by side, in forks: matplotlib holds the interpreter's lock."""

import functools
import multiprocessing
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextvars import ContextVar
from dataclasses import replace
from typing import Any, ParamSpec, TypeVar, cast

from piggynav.report.blocks import Section

_Given = ParamSpec("_Given")
_Drawn = TypeVar("_Drawn")
_waiting: ContextVar[list[Callable[[], Any]] | None] = ContextVar("waiting", default=None)
_inherited: list[Callable[[], Any]] = []  # by the forks, for the results that they read are slow to pickle


def drawing(draw: Callable[_Given, _Drawn]) -> Callable[_Given, _Drawn]:
    """For a function that gives one block of a section. Within `drawn_side_by_side`, a call only holds that
    block's place."""

    @functools.wraps(draw)
    def now_or_later(*given: _Given.args, **named: _Given.kwargs) -> _Drawn:
        if (waiting := _waiting.get()) is None:
            return draw(*given, **named)
        waiting.append(functools.partial(draw, *given, **named))
        return cast(_Drawn, waiting[-1])

    return now_or_later


def drawn_side_by_side(sections: Callable[[], Sequence[Section]], cores: int) -> Sequence[Section]:
    """Only on Linux do the libraries survive a fork. In a process that is not piggynav's own, use one core: a
    fork has none of the caller's threads, and may wait for one for ever, as it does for Java's."""
    if cores == 1 or sys.platform != "linux":
        return sections()
    token = _waiting.set(_inherited)
    try:
        outline = sections()
        _waiting.set(None)
        with ProcessPoolExecutor(min(cores, len(_inherited)), multiprocessing.get_context("fork")) as pool:
            drawn = dict(zip(map(id, _inherited), pool.map(_draw, range(len(_inherited))), strict=True))
        return [replace(each, blocks=[drawn.get(id(x), x) for x in each.blocks]) for each in outline]
    finally:
        _waiting.reset(token)
        _inherited.clear()


def _draw(number: int) -> Any:
    return _inherited[number]()
