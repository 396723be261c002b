"""Where the workflow's own files are: inside an installed package, or at the top of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
WORKFLOW = (
    _PACKAGE / "_workflow" if (_PACKAGE / "_workflow" / "Snakefile").exists() else _PACKAGE.parent.parent
)
DEFAULTS = WORKFLOW / "config.yaml"
PRESETS = WORKFLOW / "studies" / "presets"
BUNDLED_DATA = WORKFLOW / "studies" / "data"
TEMPLATE = WORKFLOW / "studies" / "template"
