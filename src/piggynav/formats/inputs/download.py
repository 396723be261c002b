"""Fetches an input file whose checksum is known."""

import base64
import hashlib
import time
from http.client import HTTPException, HTTPResponse, IncompleteRead
from pathlib import Path
from urllib.error import HTTPError, URLError
from urllib.parse import quote, unquote, urlsplit
from urllib.request import Request, urlopen

from piggynav.atomic import replacing
from piggynav.errors import InputError
from piggynav.formats.inputs.text import MOST_BYTES
from piggynav.settings.sources import public_url

TIMEOUT_S = 10.0  # of silence
LONGEST_S = 300.0  # of one try
PAUSES_S = (1.0, 4.0)  # before each further try
_PASSING = (408, 429, 500, 502, 503, 504)  # answers that another try may not get
_LONGEST_PAUSE_S = 30.0  # that a server may ask for


def download(url: str, sha256: str, target: Path) -> None:
    """Write `target` whole and with this checksum, or leave it as it was."""

    def failure(cause: object) -> InputError:
        remedy = f"Get it from {public_url(url)} and save it as {target} (SHA-256 {sha256})"
        return InputError(target, None, f"the file could not be downloaded: {cause}. {remedy}")

    try:
        data = _fetch_patiently(url)
    except HTTPError as error:
        error.close()
        raise failure(f"the server answered {error.code} {error.reason}") from None
    except IncompleteRead as error:
        of_all = f" of {len(error.partial) + error.expected:,}" if error.expected else ""
        raise failure(f"the transfer was cut off after {len(error.partial):,}{of_all} bytes") from None
    except URLError as error:
        raise failure(error.reason) from None
    except (OSError, HTTPException, ValueError) as error:
        raise failure(error) from None
    found = hashlib.sha256(data).hexdigest()
    if found != sha256.lower():
        raise failure(f"what arrived has SHA-256 {found}, so it is another file")
    with replacing(target) as scratch:
        scratch.write_bytes(data)


def _fetch_patiently(url: str) -> bytes:
    """Try again where the server is busy, or the transfer is cut off."""
    for pause in PAUSES_S:
        try:
            return _fetch(url)
        except HTTPError as error:
            if error.code not in _PASSING:
                raise
            error.close()
            asked = error.headers.get("Retry-After", "")
            time.sleep(min(float(asked), _LONGEST_PAUSE_S) if asked.isdecimal() else pause)
        except (IncompleteRead, ConnectionResetError):
            time.sleep(pause)
    return _fetch(url)


def _fetch(url: str) -> bytes:
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https"):
        raise ValueError("the address should begin with http:// or https://")
    as_written = "%/:=&?+@!$'()*,;"
    login, _, host = parts.netloc.rpartition("@")
    parts = parts._replace(
        netloc=host.encode("idna").decode(),
        path=quote(parts.path, as_written),
        query=quote(parts.query, as_written),
    )
    data, deadline = bytearray(), time.monotonic() + LONGEST_S
    request = Request(parts.geturl())
    if login:  # which a server that it is sent on to does not get
        request.add_unredirected_header(
            "Authorization", f"Basic {base64.b64encode(unquote(login).encode()).decode()}"
        )
    with urlopen(request, timeout=TIMEOUT_S) as response:
        while chunk := _next_chunk(response, data):
            data += chunk
            if len(data) > MOST_BYTES:
                raise ValueError(f"it is over {MOST_BYTES // 10**6} MB")
            if time.monotonic() > deadline:
                raise TimeoutError(f"it took over {LONGEST_S:g} s")
    return bytes(data)


def _next_chunk(response: HTTPResponse, so_far: bytearray) -> bytes:
    try:
        chunk = response.read1(1 << 16)
    except IncompleteRead:  # of a chunked transfer
        raise IncompleteRead(bytes(so_far)) from None
    if not chunk and response.length:
        raise IncompleteRead(bytes(so_far), response.length)
    return chunk
