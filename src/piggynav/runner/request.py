"""The study that a run is asked for, and its safe way through Snakemake's command line.

Snakemake reads each value of --config as a number or as YAML, and under Slurm a shell reads it too. So
`piggynav run` packs all that it was given into one word that none of them changes.
"""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote, unquote

if TYPE_CHECKING:
    from piggynav.formats.inputs.study_layers import StudyLayer

_KEY, _MARK = "piggynav_run", "json-"


def packed(files: Sequence[Path], assignments: Sequence[str]) -> str:
    """The KEY=VALUE for Snakemake's --config."""
    request = {"files": [str(path.absolute()) for path in files], "assignments": list(assignments)}
    return f"{_KEY}={_MARK}{quote(json.dumps(request), safe='')}"


def requested_layers(files: Sequence[Path], config: Mapping[str, Any], origin: str) -> "list[StudyLayer]":
    """The layers of these files and settings. Among the settings, `study` names a file that comes first."""
    from piggynav.formats.inputs.study_layers import COMMAND_LINE, study_layers
    from piggynav.settings.trades import NOT_VARIED

    overrides = dict(config)
    named = [Path(str(overrides.pop("study")))] if "study" in overrides else []
    request: dict[str, list[str]] = {"files": [], "assignments": []}
    if _KEY in overrides:
        request = json.loads(unquote(overrides.pop(_KEY).removeprefix(_MARK)))
    layers = study_layers(
        [*named, *map(Path, request["files"]), *files], overrides, request["assignments"], origin
    )
    # A module's config stands for a study file, unless it only says how to run the default study.
    layers[-1].is_a_study = origin != COMMAND_LINE and bool(
        overrides.keys() - {"seed", "effort", *NOT_VARIED}
    )
    return layers
