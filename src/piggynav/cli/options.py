"""The study that a command's options describe."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from piggynav.errors import InputError
from piggynav.formats.inputs.study_file import left_out, study_of_layers
from piggynav.formats.inputs.study_layers import study_layers
from piggynav.settings.required import Purpose
from piggynav.settings.study import Study


def study_of(arguments: Namespace, purpose: Purpose, **files: Path | None) -> tuple[Study, list[str]]:
    """The defaults, `--study` and `--set`, with `files` in place of the study's own sites or launches.
    With it come the settings that were left to their defaults."""
    overrides: dict[str, Any] = {}
    for key, path in files.items():
        if path is not None:
            overrides[key] = {"file": str(path.absolute()), "download": None}
            if key == "sites":
                overrides[key]["region"] = None
        elif arguments.study is None:
            raise InputError(
                "the command line", None, f"give --{key} FILE, or a --study that names the {key}"
            )
    layers = study_layers([arguments.study] if arguments.study else [], overrides, arguments.set)
    study = study_of_layers(layers, purpose)
    # Messages should name a file as the user did.
    named = {
        key: getattr(study, key).model_copy(update={"file": str(path)}) for key, path in files.items() if path
    }
    return study.model_copy(update=named), left_out(layers)
