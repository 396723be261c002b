"""Files that are either whole or absent, and results that carry a checksum from when they are written.

A result's SHA-256 lies beside it, in `.NAME.sha256`, as `sha256sum` prints it.
"""

import functools
import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from piggynav.errors import InputError, PiggynavError


@contextmanager
def replacing(path: Path, checksummed: bool = False) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which takes its place if the block ends well."""
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        if checksummed:
            write_text(checksum_file(path), f"{checksum(scratch)}  {path.name}\n")
        else:
            checksum_file(path).unlink(missing_ok=True)
        scratch.replace(path)
    except OSError as error:
        raise PiggynavError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            os.truncate(scratch, 0)  # frees the space even if a library that failed still has it open
            scratch.unlink()


def write_text(path: Path, text: str, checksummed: bool = False) -> None:
    with replacing(path, checksummed) as scratch:
        scratch.write_bytes(text.encode())


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def matches_its_checksum(path: Path) -> bool | None:
    """None if there is no checksum, or no file."""
    try:
        expected = checksum_file(path).read_bytes()[:64].decode(errors="replace")
        return known_checksum(path) == expected
    except OSError:
        return None


def intact(path: Path) -> Path:
    """The path of a file that still matches the checksum written with it, or that has none."""
    if matches_its_checksum(path) is False:
        cause = (
            "it does not match the checksum written with it, so it is damaged; delete it and run again. "
            f"If you edited it on purpose, delete {checksum_file(path).name} instead"
        )
        raise InputError(path, None, cause)
    return path


def checksum_file(path: Path) -> Path:
    return path.with_name(f".{path.name}.sha256")


def known_checksum(path: Path) -> str:
    """A large file is asked after many times, and is read through only once for each change."""
    state = path.stat()
    return _checksum_in_state(path.absolute(), state.st_ino, state.st_ctime_ns, state.st_size)


@functools.lru_cache(maxsize=64)
def _checksum_in_state(path: Path, *state: int) -> str:
    return checksum(path)
