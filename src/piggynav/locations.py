"""Where the workflow's own files are, in an installed package or a checkout, and where code is cached."""

import os
from pathlib import Path

from platformdirs import user_cache_path

PACKAGE = Path(__file__).resolve().parent
WORKFLOW = PACKAGE / "_workflow" if (PACKAGE / "_workflow" / "Snakefile").exists() else PACKAGE.parent.parent
DEFAULT_STUDY = WORKFLOW / "config.yaml"
PRESETS = WORKFLOW / "studies" / "presets"
BUNDLED_DATA = WORKFLOW / "studies" / "data"
TEMPLATE = WORKFLOW / "studies" / "template"


def cache_root() -> Path:
    """Of compiled code."""
    return Path(os.environ.get("PIGGYNAV_CACHE") or user_cache_path("piggynav"))
