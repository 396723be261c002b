"""Where the workflow's own files are, in an installed package or a checkout, and where code is cached."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
WORKFLOW = PACKAGE / "_workflow" if (PACKAGE / "_workflow" / "Snakefile").exists() else PACKAGE.parent.parent
DEFAULT_STUDY = WORKFLOW / "config.yaml"
PRESETS = WORKFLOW / "studies" / "presets"
BUNDLED_DATA = WORKFLOW / "studies" / "data"
TEMPLATE = WORKFLOW / "studies" / "template"


def user_cache() -> Path:
    # Path.home() would raise for a user who has no home.
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111


def cache_root() -> Path:
    """Of compiled code."""
    return Path(os.environ.get("PIGGYNAV_CACHE") or user_cache() / "piggynav")
