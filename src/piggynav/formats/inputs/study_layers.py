"""The layers of a study: each file, each KEY=VALUE, and the line on which every setting stands."""

import copy
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from piggynav.errors import InputError
from piggynav.formats.inputs.text import read_text
from piggynav.settings.sources import file_sources
from piggynav.settings.study import Study

COMMAND_LINE = "the command line"
_MOST_VALUES = 100_000  # aliases can make a short file enormous
Key = tuple[str, ...]


@dataclass
class StudyLayer:
    """One source of settings, and the line on which each key stands."""

    source: str
    folder: Path
    values: dict[str, Any]
    lines: dict[Key, int] = field(default_factory=dict)
    amends: bool = False  # it changes one setting of the default sites, launches or designs, not them all
    file: Path | None = None  # that it was read from
    is_a_study: bool = False  # if no layer is one, the layers change the default study


def study_layers(
    files: Sequence[Path] = (),
    overrides: Mapping[str, Any] | None = None,
    assignments: Sequence[str] = (),
    origin: str = COMMAND_LINE,
) -> list[StudyLayer]:
    """Each file, each KEY=VALUE assignment and `overrides`. Messages say that the last come from `origin`."""
    layers = [read_layer(Path(path)) for path in files]
    layers += map(assigned_layer, assignments)
    layers.append(StudyLayer(origin, Path(), copy.deepcopy(dict(overrides or {}))))
    for layer in layers:
        anchor_paths(layer)
    return layers


def nested(key: Key, value: Any) -> dict[str, Any]:
    return {key[0]: nested(key[1:], value) if key[1:] else value}


def read_layer(path: Path) -> StudyLayer:
    layer = StudyLayer(str(path), path.parent, {}, file=path, is_a_study=True)
    values = _parsed(read_text(path), layer)
    if not isinstance(values, dict | None):
        raise InputError(path, "line 1", "a study should be a list of `setting: value` lines")
    layer.values = values or {}
    return layer


def assigned_layer(assignment: str) -> StudyLayer:
    """One KEY=VALUE, whose key may be dotted."""
    dotted, equals, text = assignment.partition("=")
    key = tuple(dotted.strip().split("."))
    if not equals or not all(key):
        raise InputError(COMMAND_LINE, assignment, "should read KEY=VALUE, such as requirement.limit=6")
    values = nested(key, _assigned_value(key, text))
    another_source = key[0] != "designs" and key[1:2] in (("file",), ("region",))
    return StudyLayer(COMMAND_LINE, Path(), values, amends=len(key) > 1 and not another_source)


def _assigned_value(key: Key, text: str) -> Any:
    """The text as it stands, unless it is null, quoted, or a list or section where one may be wanted."""
    if text in ("", "null"):
        return None
    quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
    collection = text.lstrip().startswith(("{", "[")) or re.match(r"\s*\w+:\s", text)
    if quoted or (collection and not _is_text(key)):
        return _parsed(text, StudyLayer(f"{COMMAND_LINE}, {'.'.join(key)}", Path(), {}))
    return text


def _is_text(key: Key) -> bool:
    """Whether the setting is a name, a path or a pattern, in which YAML's marks mean nothing."""
    if key[0] == "trades":
        return False
    if key[-2:-1] == ("columns",):
        return True
    wanted = schemas().get(key[-1], {})
    return any(option.get("type") == "string" for option in wanted.get("anyOf", [wanted]))


def parse_yaml(text: str, path: Path) -> Any:
    return _parsed(text, StudyLayer(str(path), path.parent, {}, {}))


def _parsed(text: str, layer: StudyLayer) -> Any:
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


def _index(node: yaml.Node, key: Key, layer: StudyLayer) -> None:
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


@dataclass(frozen=True)
class NamedFile:
    """An input file's name, and the folder of the study that named it."""

    name: str
    folder: Path


def named_files(settings: dict[str, Any]) -> list[dict[str, Any]]:
    return [source for _, source in file_sources(settings) if isinstance(source["file"], str | NamedFile)]


def anchor_paths(layer: StudyLayer) -> None:
    values = layer.values
    for key in ("sites", "launches"):
        if isinstance(values.get(key), str):  # `sites: my.csv` is short for `sites: {file: my.csv}`
            values[key] = {"file": values[key]}
    if isinstance(mission := values.get("mission"), dict) and isinstance(mission.get("in_orbit"), str):
        mission["in_orbit"] = {"file": mission["in_orbit"]}
    for source in named_files(values):
        if isinstance(source["file"], str):
            source["file"] = NamedFile(source["file"], layer.folder)
    if isinstance(values.get("data_dir"), str | int):
        values["data_dir"] = str(layer.folder / Path(str(values["data_dir"])).expanduser())


def schemas() -> dict[str, Any]:
    """The JSON schema of each setting, by its last name."""
    schema = Study.model_json_schema()
    models = (*schema["$defs"].values(), schema)
    return {key: each for model in models for key, each in model.get("properties", {}).items()}
