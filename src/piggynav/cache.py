"""Files that only save time. Each starts with a SHA-256 of the rest, and a fault counts as a miss."""

import contextlib
import hashlib
from pathlib import Path

from piggynav.atomic import replacing
from piggynav.errors import PiggynavError

_DIGEST_BYTES = 32


def recall(path: Path) -> bytes | None:
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    content = stored[_DIGEST_BYTES:]
    return content if sealed(content) == stored else None


def sealed(content: bytes) -> bytes:
    return hashlib.sha256(content).digest() + content


def keep(path: Path, content: bytes) -> None:
    """If the folder can take it."""
    with contextlib.suppress(PiggynavError), replacing(path) as scratch:
        scratch.write_bytes(sealed(content))
