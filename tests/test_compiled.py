"""A fault in the cache of compiled code costs time, and nothing else."""

import os
import resource
import subprocess
import sys

import pytest

PROGRAM = """
from piggynav.orbits.elements import wrap
print(round(wrap(7.0), 6), sum(wrap.stats.cache_hits.values()))
"""


def loaded_from(cache, **options):
    """Whether the code came from the cache. Either way, its answer is right and nothing else is printed."""
    environment = os.environ | {"PIGGYNAV_CACHE": str(cache)}
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM], env=environment, capture_output=True, text=True, **options
    )
    assert (done.stderr, done.stdout.split()[0]) == ("", "0.716815")
    return done.stdout.split()[1] == "1"


def test_a_damaged_file_is_compiled_again_and_replaced(tmp_path):
    assert not loaded_from(tmp_path)
    (path,) = tmp_path.rglob("*.nbc")
    whole = path.read_bytes()
    middle = len(whole) // 2
    for damaged in (b"", whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]):
        path.write_bytes(damaged)
        assert not loaded_from(tmp_path)
    assert loaded_from(tmp_path)


@pytest.mark.parametrize("fault", ["unwritable", "full"])
def test_it_carries_on_without_a_cache(tmp_path, fault):
    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    (tmp_path / "unwritable").touch()  # no folder can be made under a file, even by root
    assert not loaded_from(tmp_path / fault, preexec_fn=no_room if fault == "full" else None)
    assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["unwritable"]


def test_a_fingerprint_is_the_same_from_a_cold_a_warm_and_a_damaged_cache(tmp_path):
    def fingerprint():
        script = "from piggynav.fingerprint import *; print(code_fingerprint('piggynav.orbits.secular'))"
        return subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PIGGYNAV_CACHE": str(tmp_path)}
        )

    cold, warm, files = fingerprint(), fingerprint(), list((tmp_path / "parsed").iterdir())
    for path in files:
        path.write_bytes(path.read_bytes().replace(b"piggynav.orbits", b"piggynav.orbitz"))
    assert len(files) > 1 and cold == warm == fingerprint()
