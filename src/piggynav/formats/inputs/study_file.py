"""Reads study files and lays them over the defaults."""

import copy
import difflib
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


def load_study(files: Sequence[Path] = (), overrides: Mapping[str, Any] | None = None) -> Study:
    """The defaults, then the physics preset, then each file, then `overrides`, validated.

    In the result, every input file has its full path.
    """
    theirs = [_read_layer(Path(path)) for path in files]
    theirs.append(_Layer("the command line", Path(), copy.deepcopy(dict(overrides or {}))))
    given: dict[str, Any] = {}
    for layer in theirs:
        _anchor_paths(layer)
        given = _merged(given, layer.values)
    settings = _read_layer(DEFAULTS).values
    if given.get("physics") == "real":
        settings = _merged(settings, _read_layer(PRESETS / "real.yaml").values)
    settings = _merged(
        {k: v for k, v in settings.items() if k not in _REPLACED_WHOLE or k not in given}, given
    )
    if isinstance(settings["designs"], dict):
        settings["designs"] = {
            k: v for k, v in settings["designs"].items() if v not in (None, "null", "None")
        }
    for source in _sources(settings):
        source["file"] = _locate(source["file"], settings["data_dir"])
    try:
        return Study.model_validate(settings)
    except ValidationError as error:
        raise _explain(error.errors(), theirs) from None


def _read_layer(path: Path) -> _Layer:
    layer = _Layer(str(path), path.parent, {})
    try:
        loader = yaml.SafeLoader(read_text(path))
        root = loader.get_single_node()
        if root is not None:
            if not isinstance(root, yaml.MappingNode):
                raise InputError(path, "line 1", "a study should be a list of `setting: value` lines")
            _index(root, (), layer)
            layer.values = loader.construct_document(root)
    except yaml.MarkedYAMLError as error:
        place = f"line {error.problem_mark.line + 1}" if error.problem_mark else None
        hint = " (indent with spaces, not tabs)" if "\\t" in str(error.problem) else ""
        raise InputError(path, place, f"not valid YAML: {error.problem}{hint}") from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(path, None, f"not valid YAML: {str(error).splitlines()[0]}") from None
    return layer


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
        close = difflib.get_close_matches(key[-1], _known_keys(), n=1)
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
    for depth in range(len(key), 0, -1):
        for layer in reversed(layers):
            if key[:depth] in layer.lines:
                return InputError(layer.source, f"line {layer.lines[key[:depth]]}, {'.'.join(key)}", cause)
            if not layer.lines and _has(layer.values, key[:depth]):
                return InputError(layer.source, ".".join(key), cause)
    return InputError(DEFAULTS, ".".join(key), cause)


def _has(values: Any, key: _Key) -> bool:
    return not key or (isinstance(values, dict) and key[0] in values and _has(values[key[0]], key[1:]))


def _known_keys() -> set[str]:
    schema = Study.model_json_schema()
    return {key for model in (schema, *schema["$defs"].values()) for key in model.get("properties", ())}
