"""docs/settings.md and docs/inputs.md keep in step with the model."""

import re

import yaml
from pydantic import BaseModel, TypeAdapter

from piggynav.formats.inputs.study_file import load_study
from piggynav.locations import WORKFLOW
from piggynav.settings.designs import BestDesign, GivenDesign, Parameters, Repeat, SearchedDesign, Size
from piggynav.settings.inputs import ExistingSource, LaunchSource, SiteSource
from piggynav.settings.required import REQUIRED

DOCUMENTED_ELSEWHERE = ("sites", "launches", "designs", "cluster")


def rows(page, start, end=None):
    text = (WORKFLOW / "docs" / page).read_text(encoding="utf-8").split(f"\n{start}\n")[1]
    lines = re.findall(r"^\| `([\w.]+)` \|(.*)", text.split(f"\n{end}\n")[0], re.MULTILINE)
    return {key: [cell.strip(" `") for cell in rest.split("|")] for key, rest in lines}


def leaves(section, prefix=""):
    for key, field in type(section).model_fields.items():
        value = getattr(section, key, None)
        if isinstance(value, BaseModel) and key not in DOCUMENTED_ELSEWHERE:
            yield from leaves(value, f"{prefix}{key}.")
        else:
            yield prefix + key, field, value


def parsed(field, text):
    return TypeAdapter(field.rebuild_annotation()).validate_python(yaml.safe_load(text))


def test_every_setting_is_listed_with_its_default(tmp_path):
    page = (WORKFLOW / "docs/settings.md").read_text(encoding="utf-8")
    (tmp_path / "study.yaml").write_text(re.findall(r"```yaml\n(sites.*?)requirement", page, re.DOTALL)[0])
    study = load_study([tmp_path / "study.yaml"], assignments=["costs.unit=null"])
    listed = rows("settings.md", "## The study", "## Designs")
    assert set(listed) == {key for key, _, _ in leaves(study)} | {"mission.failures"}
    for key, field, value in leaves(study):
        if key not in DOCUMENTED_ELSEWHERE and listed[key][0] != "derived":
            assert (
                listed[key][0] == "required" if key in REQUIRED else parsed(field, listed[key][0]) == value
            ), key


def test_every_rule_of_the_competition_is_listed(study):
    listed = rows("settings.md", "## The rules", "## The methods")
    listed = {key: row for key, row in listed.items() if not key.startswith("mission.failures.")}
    rules = [leaf for leaf in leaves(study) if leaf[0] in listed]
    assert len(rules) == len(listed) > 40
    for key, field, value in rules:
        assert parsed(field, listed[key][1] or listed[key][0]) == value, key


def test_every_key_of_a_design_is_listed_with_its_default():
    sections = {"parameters": Parameters.model_construct(), "repeat": Repeat.model_construct()}
    designs = (BestDesign.model_construct(), GivenDesign.model_construct(**sections))
    designs += (SearchedDesign.model_construct(repeat=sections["repeat"], size=Size.model_construct()),)
    keys = {key: (field, value) for design in designs for key, field, value in leaves(design)}
    listed = rows("settings.md", "## Designs")
    assert set(listed) == set(keys)
    for key, (field, value) in keys.items():
        assert (parsed(field, listed[key][1]) if listed[key][1] else None) == value, key


def test_every_setting_of_an_input_is_listed():
    keys = {key for source in (SiteSource, LaunchSource, ExistingSource) for key in source.model_fields}
    assert set(rows("inputs.md", "## Settings", "## Limits")) == keys


def test_the_planners_defaults_are_those_that_prove_a_manifest(study):
    assert [type(settings)() == settings for _, settings in study.planners] == [True] * 4
