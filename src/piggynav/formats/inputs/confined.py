"""Runs a reader in a process of its own, since a file may make a library crash, spin or fill memory."""

import os
import pickle
import resource
import subprocess
import sys
from collections.abc import Callable
from typing import Any, TypeVar

from piggynav.errors import InputError

_LIMITS = {resource.RLIMIT_DATA: 2 * 2**30, resource.RLIMIT_CPU: 60, resource.RLIMIT_CORE: 0}  # bytes and s
_Read = TypeVar("_Read")


def confined(
    read: Callable[..., _Read], arguments: tuple[Any, ...], failure: InputError, **more: str
) -> _Read:
    """Raises `failure` for any fault but an InputError. `more` is added to the reader's environment."""
    command = [sys.executable, "-P", "-m", __name__]
    environment = os.environ | more | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    task = pickle.dumps((read, arguments))
    done = subprocess.run(command, input=task, capture_output=True, env=environment, check=False)
    result = failure if done.returncode else pickle.loads(done.stdout)
    if isinstance(result, InputError):
        raise result
    return result


if __name__ == "__main__":
    for kind, most in _LIMITS.items() if sys.platform == "linux" else ():
        if not 0 <= resource.getrlimit(kind)[0] <= most:
            resource.setrlimit(kind, (most, most))
    function, given = pickle.load(sys.stdin.buffer)
    try:
        pickle.dump(function(*given), sys.stdout.buffer)
    except InputError as error:
        pickle.dump(error, sys.stdout.buffer)
