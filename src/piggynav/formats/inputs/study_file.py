"""Reads study files and lays them over the defaults."""

import copy
import difflib
import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from piggynav.errors import InputError
from piggynav.formats.inputs.study_layers import (
    COMMAND_LINE,
    Key,
    NamedFile,
    StudyLayer,
    anchor_paths,
    named_files,
    nested,
    read_layer,
    schemas,
    study_layers,
)
from piggynav.locations import BUNDLED_DATA, DEFAULTS, PRESETS
from piggynav.settings.study import Study
from piggynav.settings.trades import trade_cases

_REPLACED_WHOLE = ("sites", "launches", "designs")
_BUNDLED = "bundled:"


def load_study(
    files: Sequence[Path] = (),
    overrides: Mapping[str, Any] | None = None,
    assignments: Sequence[str] = (),
    origin: str = COMMAND_LINE,
) -> Study:
    """The defaults, the physics preset, each file, each KEY=VALUE assignment and `overrides`, validated.

    Messages say that the overrides come from `origin`. In the result, every input file has its full path.
    """
    return study_of_layers(study_layers(files, overrides, assignments, origin))


def study_of_layers(layers: list[StudyLayer]) -> Study:
    study = _validated(layers)
    if conflict := study.conflict():
        raise _located(*conflict, layers)
    return study


def case_studies(layers: list[StudyLayer], study: Study) -> dict[str, Study]:
    """The study of each case of the trade, by name. Its sections may conflict: that is an outcome."""
    origins = {dotted: _origin(dotted, layers) for dotted in study.trades}
    studies = {}
    for case in trade_cases(study.trades):
        varied = []
        for dotted, value in case.values.items():
            key, (origin, line) = tuple(dotted.split(".")), origins[dotted]
            lines = {key[:depth]: line for depth in range(1, len(key) + 1)} if line else {}
            varied.append(
                StudyLayer(
                    origin.source,
                    origin.folder,
                    nested(key, copy.deepcopy(value)),
                    lines,
                    amends=len(key) > 1,
                )
            )
            anchor_paths(varied[-1])
        studies[case.name] = _validated([*layers, *varied])
    return studies


def _origin(dotted: str, layers: list[StudyLayer]) -> tuple[StudyLayer, int | None]:
    """The last layer that varies this setting, and its line there."""
    for layer in reversed(layers):
        for key in (("trades", dotted), ("trades", *dotted.split("."))):
            if _has(layer.values, key):
                return layer, layer.lines.get(key)
    return next(layer for layer in reversed(layers) if "trades" in layer.values), None


@functools.cache
def _defaults(path: Path) -> dict[str, Any]:
    return read_layer(path).values


def _validated(layers: list[StudyLayer]) -> Study:
    given: dict[str, Any] = {}
    for layer in layers:
        given = _merged(given, layer.values)

    settings = _defaults(DEFAULTS)
    if given.get("physics") == "real":
        settings = _merged(settings, _defaults(PRESETS / "real.yaml"))
    replaced = {
        key for layer in layers for key in _REPLACED_WHOLE if key in layer.values and not layer.amends
    }
    settings = copy.deepcopy(
        _merged({key: value for key, value in settings.items() if key not in replaced}, given)
    )
    if settings["mission"] is None:  # the heading alone, with every line under it removed
        del settings["mission"]
    if isinstance(settings["designs"], dict):
        settings["designs"] = {
            k: v for k, v in settings["designs"].items() if v not in (None, "null", "None")
        }
        _default_to_low_thrust(settings, given)
    for source in named_files(settings):
        source["file"] = _locate(source["file"], settings["data_dir"])
    try:
        return Study.model_validate(settings).completed()
    except ValidationError as error:
        raise _explain(error.errors(), layers) from None


def _default_to_low_thrust(settings: dict[str, Any], given: dict[str, Any]) -> None:
    """With a thrust, that is the planner of every design for which the user has named none."""
    if isinstance(settings["spacecraft"], dict) and settings["spacecraft"].get("thrust_mn") is not None:
        for name, design in settings["designs"].items():
            if isinstance(design, dict) and not _has(given, ("designs", name, "planner")):
                design["planner"] = "low_thrust"


def _merged(base: Any, over: Any) -> Any:
    """Sections merge key by key. Numbers as keys, counted from 0, reach into a list."""
    if isinstance(base, dict) and isinstance(over, dict):
        return base | {key: _merged(base.get(key), value) for key, value in over.items()}
    if (
        isinstance(base, list)
        and isinstance(over, dict)
        and over
        and set(over) <= set(map(str, range(len(base))))
    ):
        return [_merged(item, over[str(k)]) if str(k) in over else item for k, item in enumerate(base)]
    return over


def _locate(file: str | NamedFile, data_dir: Any) -> str:
    named = file if isinstance(file, NamedFile) else NamedFile(file, DEFAULTS.parent)
    if named.name.startswith(_BUNDLED):
        return str(BUNDLED_DATA / named.name.removeprefix(_BUNDLED))
    folder = Path(data_dir) if isinstance(data_dir, str) else named.folder
    return str((folder / Path(named.name).expanduser()).resolve())


def _explain(problems: list[ErrorDetails], layers: list[StudyLayer]) -> InputError:
    # A misspelt key also leaves the right one missing; the misspelling is the cause.
    problem = min(problems, key=lambda problem: problem["type"] != "extra_forbidden")
    key = tuple(str(part) for part in problem["loc"])
    if key[:1] == ("designs",):
        key = key[:2] + key[3:]  # pydantic adds the method's name
    cause = problem["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if problem["type"] == "extra_forbidden":
        close = difflib.get_close_matches(key[-1], schemas(), n=1)
        cause = "unknown setting" + (f"; did you mean {close[0]}?" if close and close[0] != key[-1] else "")
    elif problem["type"] == "union_tag_invalid":
        key, cause = (
            (*key, "method"),
            f"should be 'given', 'search' or 'best' (found {problem['ctx']['tag']!r})",
        )
    elif problem["type"] == "missing":
        cause = "this setting is required"
    elif problem["type"] in ("model_type", "dict_type", "model_attributes_type"):
        cause = f"should be a section of `setting: value` lines (found {problem['input']!r:.60})"
    elif not isinstance(problem["input"], dict):
        cause += f" (found {problem['input']!r:.60})"
    return _located(key, cause, layers)


def _located(key: Key, cause: str, layers: list[StudyLayer]) -> InputError:
    for depth in range(len(key), 0, -1):
        for layer in reversed(layers):
            if key[:depth] in layer.lines:
                return InputError(layer.source, f"line {layer.lines[key[:depth]]}, {'.'.join(key)}", cause)
            if not layer.lines and _has(layer.values, key[:depth]):
                return InputError(layer.source, ".".join(key), cause)
    return InputError(DEFAULTS, ".".join(key), cause)


def _has(values: Any, key: Key) -> bool:
    return not key or (isinstance(values, dict) and key[0] in values and _has(values[key[0]], key[1:]))
