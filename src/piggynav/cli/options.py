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
    for assignment in arguments.set:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise InputError("the command line", f"--set {assignment}", "should read KEY=VALUE")
        *sections, last = key.strip().split(".")
        level = overrides
        for section in sections:
            level = level.setdefault(section, {})
            if not isinstance(level, dict):
                raise InputError("the command line", f"--set {assignment}", f"{section} already has a value")
        listed = value.startswith("[") and value.endswith("]") and last != "match"
        level[last] = (
            [item.strip() for item in value[1:-1].split(",")]
            if listed
            else None
            if value == "null"
            else value
        )
    for key, path in files.items():
        if path is not None:
            given = overrides[key] if isinstance(overrides.get(key), dict) else {}
            overrides[key] = given | {"file": str(path.absolute()), "download": None}
            if key == "sites":
                overrides[key]["region"] = None
        elif arguments.study is None:
            raise InputError(
                "the command line", None, f"give --{key} FILE, or a --study that names the {key}"
            )
    study = load_study([arguments.study] if arguments.study else [], overrides)
    # Messages should name a file as the user did.
    named = {
        key: getattr(study, key).model_copy(update={"file": str(path)}) for key, path in files.items() if path
    }
    return study.model_copy(update=named)
