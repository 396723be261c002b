"""Fetches an input file whose checksum is known."""

import hashlib
import time
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError, URLError
from urllib.parse import quote, urlsplit
from urllib.request import urlopen

from piggynav.errors import InputError
from piggynav.formats.atomic import replacing
from piggynav.formats.inputs.text import MOST_BYTES

TIMEOUT_S = 10.0  # of silence
LONGEST_S = 300.0  # in all


def download(url: str, sha256: str, target: Path) -> None:
    """Write `target` whole and with this checksum, or leave it as it was."""

    def failure(cause: object) -> InputError:
        remedy = f"Get it from {url} and save it as {target} (SHA-256 {sha256})"
        return InputError(target, None, f"the file could not be downloaded: {cause}. {remedy}")

    try:
        data = _fetch(url)
    except HTTPError as error:
        error.close()
        raise failure(f"the server answered {error.code} {error.reason}") from None
    except URLError as error:
        raise failure(error.reason) from None
    except (OSError, HTTPException, ValueError) as error:
        raise failure(error) from None
    found = hashlib.sha256(data).hexdigest()
    if found != sha256.lower():
        raise failure(f"what arrived has SHA-256 {found}, so it is another file")
    with replacing(target) as scratch:
        scratch.write_bytes(data)


def _fetch(url: str) -> bytes:
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https"):
        raise ValueError("the address should begin with http:// or https://")
    as_written = "%/:=&?+@!$'()*,;"
    parts = parts._replace(
        netloc=parts.netloc.encode("idna").decode(),
        path=quote(parts.path, as_written),
        query=quote(parts.query, as_written),
    )
    data, deadline = bytearray(), time.monotonic() + LONGEST_S
    with urlopen(parts.geturl(), timeout=TIMEOUT_S) as response:
        while chunk := response.read1(1 << 16):
            data += chunk
            if len(data) > MOST_BYTES:
                raise ValueError(f"it is over {MOST_BYTES // 10**6} MB")
            if time.monotonic() > deadline:
                raise TimeoutError(f"it took over {LONGEST_S:g} s")
    return bytes(data)
