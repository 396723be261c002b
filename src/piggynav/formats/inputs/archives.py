"""Unpacks a zip archive: a workbook, a KMZ or a shapefile."""

import io
import zipfile
from pathlib import Path

from piggynav.errors import InputError

MOST_UNPACKED_BYTES = 200_000_000


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def unpacked(data: bytes, path: Path) -> dict[str, bytes]:
    """Each file by its name, without those that macOS adds."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = [entry for entry in archive.infolist() if not entry.filename.startswith("__MACOSX")]
            # zipfile never gives more than the size that an entry declares.
            if sum(entry.file_size for entry in entries) <= MOST_UNPACKED_BYTES:
                return {entry.filename: archive.open(entry).read(entry.file_size) for entry in entries}
    except Exception as error:  # a damaged archive can raise nearly anything
        cause = f"the file is damaged or cut off, or has a password ({type(error).__name__}); save it again"
        raise InputError(path, None, cause) from None
    cause = (
        f"it unpacks to over {MOST_UNPACKED_BYTES // 10**6} MB; save only the sheet or layer that is needed"
    )
    raise InputError(path, None, cause)
