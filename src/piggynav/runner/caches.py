"""Where jobs keep compiled code and fonts when the user's own folders cannot take them."""

import os
import tempfile
from pathlib import Path

from piggynav.locations import cache_root
from piggynav.runner.engine import STATE

_PROBE_BYTES = 1_000_000  # a disk with less room is as good as full


def is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder) as probe:
            probe.write(bytes(_PROBE_BYTES))
    except OSError:
        return False
    return True


def secure_caches() -> str:
    """Point this process's children at folders that work. Returns what the user should be told, if anything.

    Without a cache every job would compile afresh, which takes many times as long as a transfer.
    """
    home = os.environ.get("XDG_CONFIG_HOME") or os.path.expanduser("~/.config")  # noqa: PTH111
    if "MPLCONFIGDIR" not in os.environ and not is_writable(Path(home, "matplotlib")):
        os.environ["MPLCONFIGDIR"] = str((STATE / "cache" / "matplotlib").absolute())
    if is_writable(theirs := cache_root()):
        return ""
    os.environ["PIGGYNAV_CACHE"] = str((STATE / "cache" / "piggynav").absolute())
    return f"cannot write to {theirs}, so compiled code is kept in {STATE / 'cache'}"
