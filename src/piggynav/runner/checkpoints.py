"""Lets a search that was killed go on from where it stopped."""

import hashlib
import itertools
import logging
import pickle
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from piggynav.formats.atomic import replacing
from piggynav.parallel import Mapper

_log = logging.getLogger(__name__)


@contextmanager
def checkpointed(mapper: Mapper, folder: Path, key: str) -> Iterator[Mapper]:
    """A mapper that keeps each result in `folder`, which the workflow removes when its run ends well.

    A search makes the same calls in the same order every time, so one that was killed replays the kept
    results and goes on from there, to the answer that it would have reached. `key` names the search.
    """
    for stale in folder.glob("*"):
        if not stale.name.startswith(key):
            stale.unlink()
    calls = itertools.count()

    def resuming(function: Callable[..., Any], tasks: Iterable[tuple]) -> Generator[Any, None, None]:
        call, left = next(calls), deque(enumerate(tasks))
        while left and (kept := _kept(folder / f"{key}-{call}-{left[0][0]}.pickle")):
            left.popleft()
            yield pickle.loads(kept)
        with closing(mapper(function, [task for _, task in left])) as results:
            for (k, _), result in zip(left, results, strict=True):
                with replacing(folder / f"{key}-{call}-{k}.pickle") as scratch:
                    content = pickle.dumps(result)
                    scratch.write_bytes(hashlib.sha256(content).digest() + content)
                yield result

    if kept := len(list(folder.glob("*"))):
        _log.info("resuming from %d finished tasks", kept)
    yield resuming


def _kept(path: Path) -> bytes | None:
    """A result's pickle, unless it is missing or does not match the checksum before it."""
    content = path.read_bytes() if path.exists() else b""
    return content[32:] if hashlib.sha256(content[32:]).digest() == content[:32] else None
