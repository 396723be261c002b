"""Reads study files and lays them over the defaults."""

import copy
import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from piggynav.errors import InputError
from piggynav.formats.inputs.text import read_text
from piggynav.locations import BUNDLED_DATA, DEFAULTS, PRESETS
from piggynav.settings.study import Study

_REPLACED_WHOLE = ("sites", "launches", "designs")
_COMMAND_LINE = "the command line"
_BUNDLED = "bundled:"
_MOST_VALUES = 100_000  # aliases can make a short file enormous
_Key = tuple[str, ...]


@dataclass
class _Layer:
    """One source of settings, and the line on which each key stands."""

    source: str
    folder: Path
    values: dict[str, Any]
    lines: dict[_Key, int] = field(default_factory=dict)
    amends: bool = (
        False  # it changes one setting of the default sites, launches or designs, and keeps the rest
    )


def load_study(
    files: Sequence[Path] = (),
    overrides: Mapping[str, Any] | None = None,
    assignments: Sequence[str] = (),
    origin: str = _COMMAND_LINE,
) -> Study:
    """The defaults, the physics preset, each file, each KEY=VALUE assignment and `overrides`, validated.

    Messages say that the overrides come from `origin`. In the result, every input file has its full path.
    """
    theirs = [_read_layer(Path(path)) for path in files]
    theirs += map(_assigned_layer, assignments)
    theirs.append(_Layer(origin, Path(), copy.deepcopy(dict(overrides or {}))))
    given: dict[str, Any] = {}
    for layer in theirs:
        _anchor_paths(layer)
        given = _merged(given, layer.values)
    settings = _read_layer(DEFAULTS).values
    if given.get("physics") == "real":
        settings = _merged(settings, _read_layer(PRESETS / "real.yaml").values)
    replaced = {
        key for layer in theirs for key in _REPLACED_WHOLE if key in layer.values and not layer.amends
    }
    settings = _merged({key: value for key, value in settings.items() if key not in replaced}, given)
    if settings["mission"] is None:  # the heading alone, with every line under it removed
        del settings["mission"]
    if isinstance(settings["designs"], dict):
        settings["designs"] = {
            k: v for k, v in settings["designs"].items() if v not in (None, "null", "None")
        }
        _default_to_low_thrust(settings, given)
    for source in _sources(settings):
        source["file"] = _locate(source["file"], settings["data_dir"])
    try:
        study = Study.model_validate(settings)
    except ValidationError as error:
        raise _explain(error.errors(), theirs) from None
    if conflict := study.conflict():
        raise _located(*conflict, theirs)
    return study.completed()


def _default_to_low_thrust(settings: dict[str, Any], given: dict[str, Any]) -> None:
    """With a thrust, that is the planner of every design for which the user has named none."""
    if isinstance(settings["spacecraft"], dict) and settings["spacecraft"].get("thrust_mn") is not None:
        for name, design in settings["designs"].items():
            if isinstance(design, dict) and not _has(given, ("designs", name, "planner")):
                design["planner"] = "low_thrust"


def _read_layer(path: Path) -> _Layer:
    layer = _Layer(str(path), path.parent, {})
    values = _parsed(read_text(path), layer)
    if not isinstance(values, dict | None):
        raise InputError(path, "line 1", "a study should be a list of `setting: value` lines")
    layer.values = values or {}
    return layer


def _assigned_layer(assignment: str) -> _Layer:
    """One KEY=VALUE, whose key may be dotted."""
    dotted, equals, text = assignment.partition("=")
    key = tuple(dotted.strip().split("."))
    if not equals or not all(key):
        raise InputError(_COMMAND_LINE, assignment, "should read KEY=VALUE, such as requirement.limit=6")
    values = _assigned_value(key, text)
    for name in reversed(key):
        values = {name: values}
    another_source = key[0] != "designs" and key[1:2] in (("file",), ("region",))
    return _Layer(_COMMAND_LINE, Path(), values, amends=len(key) > 1 and not another_source)


def _assigned_value(key: _Key, text: str) -> Any:
    """The text as it stands, unless it is null, quoted, or a list or section where one may be wanted."""
    if text in ("", "null"):
        return None
    quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
    collection = text.lstrip().startswith(("{", "[")) or re.match(r"\s*\w+:\s", text)
    if quoted or (collection and not _is_text(key)):
        return _parsed(text, _Layer(f"{_COMMAND_LINE}, {'.'.join(key)}", Path(), {}))
    return text


def _is_text(key: _Key) -> bool:
    """Whether the setting is a name, a path or a pattern, in which YAML's marks mean nothing."""
    if key[-2:-1] == ("columns",):
        return True
    wanted = _schemas().get(key[-1], {})
    return any(option.get("type") == "string" for option in wanted.get("anyOf", [wanted]))


def _parsed(text: str, layer: _Layer) -> Any:
    """YAML's lists and sections, with every value but null as text. It notes the keys' lines in `layer`."""
    try:
        loader = yaml.SafeLoader(text)
        if (root := loader.get_single_node()) is None:
            return None
        _index(root, (), layer)
        return loader.construct_document(root)
    except yaml.MarkedYAMLError as error:
        place = f"line {error.problem_mark.line + 1}" if error.problem_mark else None
        hint = " (indent with spaces, not tabs)" if "\\t" in str(error.problem) else ""
        raise InputError(layer.source, place, f"not valid YAML: {error.problem}{hint}") from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(layer.source, None, f"not valid YAML: {str(error).splitlines()[0]}") from None


def _index(node: yaml.Node, key: _Key, layer: _Layer) -> None:
    """Note every key's line, and refuse what YAML would let pass or would misread."""
    place = f"line {node.start_mark.line + 1}"
    if len(layer.lines) > _MOST_VALUES or len(key) > 20:
        raise InputError(layer.source, place, "too many or too deeply nested values")
    if node.tag not in yaml.SafeLoader.yaml_constructors:
        raise InputError(layer.source, place, f"YAML tags such as {node.tag} are not read")
    if isinstance(node, yaml.ScalarNode):
        # YAML 1.1 reads 010 as eight, 1:30 as ninety and no as false. As text, the model decides.
        if node.tag != "tag:yaml.org,2002:null":
            node.tag = "tag:yaml.org,2002:str"
    elif isinstance(node, yaml.SequenceNode):
        for position, item in enumerate(node.value):
            layer.lines[(*key, str(position))] = item.start_mark.line + 1
            _index(item, (*key, str(position)), layer)
    else:
        for name, value in node.value:
            if name.value == "<<":
                _index(value, (*key, "<<"), layer)
                continue
            inner, line = (*key, str(name.value)), name.start_mark.line + 1
            if inner in layer.lines:
                cause = f"{'.'.join(inner)} is already set on line {layer.lines[inner]}"
                raise InputError(layer.source, f"line {line}", cause)
            if isinstance(name, yaml.ScalarNode):
                name.tag = "tag:yaml.org,2002:str"
            layer.lines[inner] = line
            _index(value, inner, layer)


def _merged(base: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in over.items():
        if isinstance(value, dict) and isinstance(base.get(key), dict):
            merged[key] = _merged(base[key], value)
        else:
            merged[key] = value
    return merged


@dataclass(frozen=True)
class _Named:
    """An input file's name, and the folder of the study that named it."""

    name: str
    folder: Path


def _sources(settings: dict[str, Any]) -> list[dict[str, Any]]:
    existing = settings.get("existing")
    sources = [
        settings.get("sites"),
        settings.get("launches"),
        *(existing if isinstance(existing, list) else []),
    ]
    return [s for s in sources if isinstance(s, dict) and isinstance(s.get("file"), str | _Named)]


def _anchor_paths(layer: _Layer) -> None:
    values = layer.values
    for key in ("sites", "launches"):
        if isinstance(values.get(key), str):  # `sites: my.csv` is short for `sites: {file: my.csv}`
            values[key] = {"file": values[key]}
    for source in _sources(values):
        if isinstance(source["file"], str):
            source["file"] = _Named(source["file"], layer.folder)
    if isinstance(values.get("data_dir"), str | int):
        values["data_dir"] = str(layer.folder / Path(str(values["data_dir"])).expanduser())


def _locate(file: str | _Named, data_dir: Any) -> str:
    named = file if isinstance(file, _Named) else _Named(file, DEFAULTS.parent)
    if named.name.startswith(_BUNDLED):
        return str(BUNDLED_DATA / named.name.removeprefix(_BUNDLED))
    folder = Path(data_dir) if isinstance(data_dir, str) else named.folder
    return str((folder / Path(named.name).expanduser()).resolve())


def _explain(problems: list[ErrorDetails], layers: list[_Layer]) -> InputError:
    # A misspelt key also leaves the right one missing; the misspelling is the cause.
    problem = min(problems, key=lambda problem: problem["type"] != "extra_forbidden")
    key = tuple(str(part) for part in problem["loc"])
    if key[:1] == ("designs",):
        key = key[:2] + key[3:]  # pydantic adds the method's name
    cause = problem["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if problem["type"] == "extra_forbidden":
        close = difflib.get_close_matches(key[-1], _schemas(), n=1)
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


def _located(key: _Key, cause: str, layers: list[_Layer]) -> InputError:
    for depth in range(len(key), 0, -1):
        for layer in reversed(layers):
            if key[:depth] in layer.lines:
                return InputError(layer.source, f"line {layer.lines[key[:depth]]}, {'.'.join(key)}", cause)
            if not layer.lines and _has(layer.values, key[:depth]):
                return InputError(layer.source, ".".join(key), cause)
    return InputError(DEFAULTS, ".".join(key), cause)


def _has(values: Any, key: _Key) -> bool:
    return not key or (isinstance(values, dict) and key[0] in values and _has(values[key[0]], key[1:]))


def _schemas() -> dict[str, Any]:
    """The JSON schema of each setting, by its last name."""
    schema = Study.model_json_schema()
    models = (*schema["$defs"].values(), schema)
    return {key: each for model in models for key, each in model.get("properties", {}).items()}
