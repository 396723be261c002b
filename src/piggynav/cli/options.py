"""The study that a command's options describe."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from piggynav.errors import InputError
from piggynav.formats.inputs.study_file import load_study
from piggynav.settings.study import Study


def study_of(arguments: Namespace, **files: Path | None) -> Study:
    """The defaults, `--study` and `--set`, with `files` in place of the study's own sites or launches."""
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
    study = load_study([arguments.study] if arguments.study else [], overrides, arguments.set)
    # Messages should name a file as the user did.
    named = {
        key: getattr(study, key).model_copy(update={"file": str(path)}) for key, path in files.items() if path
    }
    return study.model_copy(update=named)
