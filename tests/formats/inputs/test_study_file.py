import re
from pathlib import Path

import pytest

from piggynav.errors import InputError
from piggynav.formats.inputs.study_file import load_study
from piggynav.locations import WORKFLOW
from piggynav.settings.study import Study


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8", **overrides):
        (tmp_path / "study.yaml").write_bytes(text.encode(encoding))
        return load_study(
            [tmp_path / "study.yaml"], overrides, [] if "physics" in text else ["physics=competition"]
        )

    return load


@pytest.mark.parametrize(
    "path", [*WORKFLOW.glob("studies/*.yaml"), *WORKFLOW.glob("studies/*/study.yaml")], ids=str
)
def test_every_bundled_study_is_valid_and_survives_the_trip_to_a_job(path):
    under = [path.with_name("ctoc9b.yaml")] if path.stem == "objectives" else []
    study = load_study([*under, path])
    assert Study.partial(study.model_dump(mode="json")) == study


def test_sections_merge_but_designs_and_sources_are_replaced(load, study):
    mine = load("costs: {budget: 7}\ndesigns: {mine: {}}\nlaunches: rides.csv\n")
    assert (mine.costs.budget, mine.costs.satellite) == (7, 0.05)
    assert {name: design.method for name, design in mine.designs.items()} == {"mine": "best"}
    assert (mine.launches.synthetic, mine.sites) == (False, study.sites)


def test_files_lie_beside_the_study_unless_there_is_a_data_dir(load, tmp_path):
    assert load("sites: a.csv").sites.file == str(tmp_path / "a.csv")
    assert load("sites: a.csv\ndata_dir: in").sites.file == str(tmp_path / "in" / "a.csv")
    assert load("sites: a.csv\ndata_dir: in", data_dir="here").sites.file == str(Path("here/a.csv").resolve())


def test_the_real_preset_lies_under_the_study(under_real_physics):
    earth = under_real_physics("earth.j2=1e-3").to_earth()
    assert (earth.radius, earth.j2, earth.short_period) == (6378.137, 0.001, True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_a_study_reads_the_same_however_it_was_saved(load, encoding):
    text = "report:\n  title: 北京和上海的导航星座研究\nseed: 010\n"
    text += "schedule: {service_start: 2020-05-01 06:00:00Z}"
    saved = load(text.replace("\n", "\r\n"), encoding)
    assert saved == load(text) and (saved.seed, saved.schedule.service_start) == (10, 7426.25)


def test_a_job_cannot_read_a_setting_that_it_was_not_given():
    with pytest.raises(AttributeError):
        Study.partial({"seed": 1}).to_earth()
    for section in Study.model_fields.keys() - {"seed"}:
        assert not hasattr(Study.partial({"seed": 1}), section), section


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("seed: 1\nsede: 2", "line 2, sede: unknown setting; did you mean seed?"),
        ("requirement:\n  limit: ten", "line 2, requirement.limit: should be a valid number"),
        ("requirement: {limit: nan}", "requirement.limit: should be a finite number"),
        ("requirement: {availability_percent: 0.999}", "should be greater than 1"),
        ("seed: 1\nseed: 2", "line 2: seed is already set on line 1"),
        ("seed: yes", "seed: should be a valid integer"),
        ("costs:\n\tbudget: 2", "line 2: not valid YAML"),
        ("costs: 3", "costs: should be a section"),
        ("- seed", "line 1: a study should be"),
        ("seed: !!python/object/apply:os.getpid []", "line 1: YAML tags"),
        ("a: &a [*a]", "too deeply nested"),
        ("schedule: {service_start: 01/04/2020}", "should be an ISO date"),
        ("schedule: {service_start: 2019-02-30}", "should be an ISO date"),
        ("schedule: {service_start: 2019-01-01}", "days after construction_start"),
        ("sampling: {days: [31]}", "days has day 31, but service_days is 30"),
        ("sampling: {step_s: 0.001}", "the most is 5,000,000"),
        ("designs: {../up: {}}", "cannot name a design's folder"),
        ("designs: {}", "designs: "),
        (
            "designs:\n  a:\n    optimiser: pso",
            "line 3, designs.a.optimiser: should be 'de' or 'ga' (found 'pso')",
        ),
        ("designs: {a: {method: magic}}", "designs.a.method: should be 'given', 'search' or 'best'"),
        ("designs: {a: {parameters: {inclination_deg: 74, radius_km: 9000}}}", "needs parameters.phasing"),
        ("physics: [real]", "physics: should be"),
        ("results_dir: '{x}'", "wildcard"),
    ],
)
def test_a_bad_study_is_refused_with_its_place_and_cause(load, text, told):
    with pytest.raises(InputError, match=f"study.yaml.*{re.escape(told)}"):
        load(text)


@pytest.mark.parametrize(
    "text",
    ["2027_01_15", "1.10", "010", "1e3", "true", "Run #2: b", "a: b", "[draft] plan", "$HOME", "a=b", "it's"],
)
def test_assigned_text_arrives_as_it_was_typed(text):
    study = load_study(
        assignments=[f"results_dir={text}", f"report.title={text}", f"sites.columns.name={text}"]
    )
    assert study.results_dir == study.report.title == study.sites.columns["name"] == text


@pytest.mark.parametrize(
    "assignment",
    [
        "requirement.limit=6",
        "requirement={limit: 6}",
        "requirement=limit: 6",
        'requirement={"limit": 6}',
        "requirement.limit='6'",
    ],
)
def test_one_setting_is_changed_and_its_neighbours_stay(study, assignment):
    assert load_study(assignments=[assignment]).requirement == study.requirement.model_copy(
        update={"limit": 6.0}
    )


@pytest.mark.parametrize(
    "assignment", ["search_space={radius_km: null}", "search_space.radius_km=null", "search_space.radius_km="]
)
def test_null_is_null_at_any_depth(assignment):
    pinned = "search_space.radius_km=[9000, 9100]"
    assert load_study(assignments=[pinned]).search_space.radius_km == (9000, 9100)
    assert load_study(assignments=[pinned, assignment]).search_space.radius_km is None


def test_a_dotted_key_keeps_the_default_designs_but_another_file_replaces_its_source(study):
    changed = load_study(
        assignments=["designs.best.tilt_deg=1", "sites.encoding=utf-8", "launches.file=mine.csv"]
    )
    assert changed.designs.keys() == study.designs.keys() and changed.designs["best"].tilt_deg == 1.0
    assert changed.sites.file == study.sites.file and not changed.launches.synthetic
    assert list(load_study(assignments=["designs.de_walker=null"]).designs) == ["best"]


@pytest.mark.parametrize(
    ("assignment", "told"),
    [
        ("seed", "seed: should read KEY=VALUE"),
        ("requirement..limit=6", "should read KEY=VALUE"),
        ("requirement.limt=6", "requirement.limt: unknown setting; did you mean limit"),
        ("requirement={limit: 6", "requirement, line 1: not valid YAML"),
        ("seed.low=3", "seed: should be a valid integer"),
    ],
)
def test_a_bad_assignment_is_named(assignment, told):
    with pytest.raises(InputError, match=f"^the command line.*{told}"):
        load_study(assignments=[assignment])
