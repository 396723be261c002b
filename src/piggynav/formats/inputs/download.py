"""Fetches an input file whose checksum is known."""

import hashlib
import time
from pathlib import Path

import requests
from requests.exceptions import ChunkedEncodingError, InvalidSchema, MissingSchema

from piggynav.atomic import replacing
from piggynav.errors import InputError
from piggynav.formats.inputs.text import MOST_BYTES
from piggynav.settings.sources import public_url

TIMEOUT_S = 10.0  # of silence
LONGEST_S = 300.0  # of one try
PAUSES_S = (1.0, 4.0)  # before each further try
_PASSING = (408, 429, 500, 502, 503, 504)  # answers that another try may not get
_LONGEST_PAUSE_S = 30.0  # that a server may ask for


class _RefusalError(Exception):
    def __init__(self, response: requests.Response) -> None:
        super().__init__(f"the server answered {response.status_code} {response.reason}")
        self.response = response


def download(url: str, sha256: str, target: Path) -> None:
    """Write `target` whole and with this checksum, or leave it as it was."""

    def failure(cause: object) -> InputError:
        remedy = f"Get it from {public_url(url)} and save it as {target} (SHA-256 {sha256})"
        return InputError(target, None, f"the file could not be downloaded: {cause}. {remedy}")

    try:
        data = _fetch_patiently(url)
    except ChunkedEncodingError:
        raise failure("the transfer was cut off") from None
    except (InvalidSchema, MissingSchema):
        raise failure("the address should begin with http:// or https://") from None
    except requests.RequestException as error:  # whose own words may hold a key from the address
        raise failure(_system_error(error) or type(error).__name__) from None
    except (_RefusalError, OSError, ValueError) as error:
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
        except _RefusalError as error:
            if error.response.status_code not in _PASSING:
                raise
            asked = error.response.headers.get("Retry-After", "")
            time.sleep(min(float(asked), _LONGEST_PAUSE_S) if asked.isdecimal() else pause)
        except requests.RequestException as error:
            if not isinstance(error, ChunkedEncodingError) and not isinstance(
                _system_error(error), ConnectionResetError
            ):
                raise
            time.sleep(pause)
    return _fetch(url)


def _fetch(url: str) -> bytes:
    data, deadline = bytearray(), time.monotonic() + LONGEST_S
    with requests.get(
        url, headers={"Accept-Encoding": "identity"}, stream=True, timeout=TIMEOUT_S
    ) as response:
        if not response.ok:
            raise _RefusalError(response)
        for chunk in response.iter_content(1 << 12):
            data += chunk
            if len(data) > MOST_BYTES:
                raise ValueError(f"it is over {MOST_BYTES // 10**6} MB")
            if time.monotonic() > deadline:
                raise TimeoutError(f"it took over {LONGEST_S:g} s")
    return bytes(data)


def _system_error(error: BaseException) -> OSError | None:
    """The system's own error at the root of this one, if there is any."""
    while cause := error.__cause__ or error.__context__:
        error = cause
    return error if isinstance(error, OSError) and not isinstance(error, requests.RequestException) else None
