"""Reads study files and lays them over the defaults."""

import copy
import difflib
import functools
from collections.abc import Collection, Mapping, Sequence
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
from piggynav.locations import BUNDLED_DATA, DEFAULT_STUDY, PRESETS
from piggynav.mission.metric import EPOCH_STEP
from piggynav.settings.conflicts import conflict_in
from piggynav.settings.defaults import SHAPING
from piggynav.settings.required import DATES, REQUIRED, Purpose, in_want_of
from piggynav.settings.study import Study
from piggynav.settings.trades import trade_cases

_REPLACED_WHOLE = ("sites", "launches", "designs")
_SECTIONS = ("schedule", "requirement", "signal", "mission", "costs", "rides", "spacecraft")
_BUNDLED = "bundled:"


def load_study(
    files: Sequence[Path] = (),
    overrides: Mapping[str, Any] | None = None,
    assignments: Sequence[str] = (),
    origin: str = COMMAND_LINE,
    purpose: Purpose = Purpose.RUN,
) -> Study:
    """The defaults, the physics preset, each file, each KEY=VALUE assignment and `overrides`, validated.

    Messages say that the overrides come from `origin`. In the result, every input file has its full path.
    """
    return study_of_layers(study_layers(files, overrides, assignments, origin), purpose)


def study_of_layers(layers: list[StudyLayer], purpose: Purpose = Purpose.RUN) -> Study:
    study = _validated(layers, purpose)
    if conflict := conflict_in(study, purpose):
        key, cause = conflict
        defaulted = ".".join(key) in left_out(layers)
        raise _located(key, f"{cause}. That is its default" if defaulted else cause, layers)
    return study


def left_out(layers: list[StudyLayer]) -> list[str]:
    """Of the settings whose defaults can shape an answer, those that a real study does not state."""
    given = _given(layers)
    real = _physics(layers, given) == "real"
    return [key for key in SHAPING if real and not _has(given, tuple(key.split(".")))]


def case_studies(layers: list[StudyLayer], study: Study) -> dict[str, Study]:
    """The study of each case of the trade, by name. Its sections may conflict: that is an outcome."""
    origins = {dotted: _origin(dotted, layers) for dotted in study.trades}
    studies = {}
    for case in trade_cases(study.trades):
        varied = []
        for dotted, value in case.values.items():
            key, (origin, line) = tuple(dotted.split(".")), origins[dotted]
            lines = {key[:depth]: line for depth in range(1, len(key) + 1)} if line else {}
            if dotted == "mission.failures":  # a case gets only the failures that it names
                varied.append(StudyLayer(origin.source, origin.folder, nested(key, None), amends=True))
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
        studies[case.name] = _validated([*layers, *varied], Purpose.RUN)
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


def _given(layers: list[StudyLayer]) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for layer in layers:
        given = _merged(given, _without_bare_headings(layer.values) if layer.file else layer.values)
    return _without_bare_headings(given)


def _without_bare_headings(values: dict[str, Any]) -> dict[str, Any]:
    """A heading with every line under it removed says nothing."""
    return {key: value for key, value in values.items() if value is not None or key not in _SECTIONS}


def _physics(layers: list[StudyLayer], given: dict[str, Any]) -> Any:
    own_study = any(layer.is_a_study for layer in layers)
    return given.get("physics", _defaults(PRESETS / "common.yaml" if own_study else DEFAULT_STUDY)["physics"])


def _under(layers: list[StudyLayer], given: dict[str, Any]) -> dict[str, Any]:
    """All that lies under the user's settings."""
    competing = _physics(layers, given) == "competition"
    files = [PRESETS / "common.yaml", PRESETS / ("competition.yaml" if competing else "real.yaml")]
    if competing or not any(layer.is_a_study for layer in layers):
        files.append(DEFAULT_STUDY)
    settings: dict[str, Any] = functools.reduce(_merged, map(_defaults, files))
    replaced = {
        key for layer in layers for key in _REPLACED_WHOLE if key in layer.values and not layer.amends
    }
    return {key: value for key, value in settings.items() if key not in replaced}


def _validated(layers: list[StudyLayer], purpose: Purpose) -> Study:
    given = _given(layers)
    settings = copy.deepcopy(_merged(_under(layers, given), given))
    unstated = _drop_unstated(settings)
    if _asks_only_for_errors(given.get("requirement")):
        settings["requirement"]["dop"] = "none"
    if isinstance(settings["designs"], dict):
        settings["designs"] = {
            k: v for k, v in settings["designs"].items() if v not in (None, "null", "None")
        }
    for source in named_files(settings):
        source["file"] = _locate(source["file"], settings["data_dir"])
    try:
        study = Study.model_validate(settings)
    except ValidationError as error:
        raise _explain(error.errors(), layers) from None
    if missing := [key for key in unstated if key in _needed(study, purpose, given)]:
        raise InputError(_study_name(layers), None, in_want_of(missing))
    return _with_its_planner(study.completed(left_out(layers)), given)


def _asks_only_for_errors(requirement: Any) -> bool:
    """One who asks for metres, and names no DOP, does not want the default one beside them."""
    named = requirement if isinstance(requirement, dict) else {}
    return any(map(named.get, EPOCH_STEP)) and not named.keys() & {"dop", "limit"}


def _drop_unstated(settings: dict[str, Any]) -> list[str]:
    """The settings with no default that have no value. Null is taken out, as if it had not been written."""
    unstated = []
    for key in REQUIRED:
        section, _, name = key.rpartition(".")
        values = settings[section] if section else settings
        if isinstance(values, dict) and values.get(name) is None:
            unstated.append(key)
            if key != "launches":  # for which null means none
                values.pop(name, None)
    return unstated


def _needed(study: Study, purpose: Purpose, given: dict[str, Any]) -> Collection[str]:
    if purpose is Purpose.SITES:
        return ["sites"]
    if purpose is Purpose.LAUNCHES:
        return DATES
    if purpose is Purpose.EVALUATE:  # alone, a constellation may be measured from the date of its elements
        return ["sites", "schedule.service_start"] if study.existing or study.mission.in_orbit else ["sites"]
    has_a_launcher = study.rides.vehicles or study.costs.dedicated_launch is not None
    return set(REQUIRED) - ({"launches"} if has_a_launcher or "launches" in given else set())


def _study_name(layers: list[StudyLayer]) -> str:
    return next((layer.source for layer in layers if layer.is_a_study), layers[-1].source)


def _with_its_planner(study: Study, given: dict[str, Any]) -> Study:
    """An engine with a thrust has one planner, which every design gets for which the user has named none."""
    if not (planner := study.to_spacecraft().planner):
        return study
    designs = {
        name: design
        if _has(given, ("designs", name, "planner"))
        else design.model_copy(update={"planner": planner})
        for name, design in study.designs.items()
    }
    return study.model_copy(update={"designs": designs})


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
    named = file if isinstance(file, NamedFile) else NamedFile(file, DEFAULT_STUDY.parent)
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
    return InputError(_study_name(layers), f"the default of {'.'.join(key)}", cause)


def _has(values: Any, key: Key) -> bool:
    return not key or (isinstance(values, dict) and key[0] in values and _has(values[key[0]], key[1:]))
