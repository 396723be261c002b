"""Work that is kept until a run ends: for a search that is killed, and for the stages after a flight."""

import itertools
import logging
import pickle
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from piggynav.atomic import replacing
from piggynav.cache import recall, sealed
from piggynav.deployment.logbook import Logbook
from piggynav.fingerprint import code_fingerprint
from piggynav.mission.transfer import Transfer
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
        call, source, done = next(calls), iter(tasks), 0
        while kept := recall(folder / f"{key}-{call}-{done}.pickle"):
            next(source)
            done += 1
            yield pickle.loads(kept)
        with closing(mapper(function, source)) as results:
            for k, result in enumerate(results, done):
                _keep(folder / f"{key}-{call}-{k}.pickle", result)
                yield result

    if kept := len(list(folder.glob("*"))):
        _log.info("resuming from %d finished tasks", kept)
    yield resuming


class KeptLogbook(Logbook):
    """One file for each flight, in the folder of the design's checkpoints."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder, self._code = folder, code_fingerprint(Logbook.__module__)

    def recalls(self, key: str) -> bool:
        if not super().recalls(key) and (kept := recall(self._path(key))):
            super().enter(key, pickle.loads(kept))
        return super().recalls(key)

    def enter(self, key: str, transfer: Transfer | None) -> None:
        super().enter(key, transfer)
        _keep(self._path(key), transfer)

    def _path(self, key: str) -> Path:
        return self._folder / f"flight-{self._code}-{key}.pickle"


def _keep(path: Path, result: Any) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(sealed(pickle.dumps(result)))
