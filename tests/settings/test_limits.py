import pytest

from piggynav.errors import InputError
from piggynav.formats.inputs.study_file import load_study
from piggynav.settings.study import Study


def integers(schema, place=""):
    if isinstance(schema, dict):
        if schema.get("type") == "integer":
            yield place, schema
        for key, inner in schema.items():
            yield from integers(inner, f"{place}/{key}")
    elif isinstance(schema, list):
        for inner in schema:
            yield from integers(inner, place)


def test_every_count_has_an_upper_limit():
    counts = dict(integers(Study.model_json_schema()))
    assert len(counts) > 20
    assert [
        place for place, count in counts.items() if not {"maximum", "exclusiveMaximum"} & count.keys()
    ] == []


@pytest.mark.parametrize(
    "key",
    [
        "designs.de_walker.runs",
        "designs.de_walker.de.population",
        "rides.piggyback_seats",
        "rides.dedicated_seats",
    ],
)
def test_an_absurd_count_is_refused_by_name(key):
    with pytest.raises(InputError, match=f"{key}: should be less than or equal to"):
        load_study(assignments=[f"{key}=99999999999"])


def test_a_slurm_job_has_memory_for_its_cores_unless_told_otherwise():
    def memory(*more):
        return load_study(
            assignments=["cluster.slurm={jobs: 2, cores: 8}", *more]
        ).cluster.slurm.job_memory_mb

    assert (memory(), memory("cluster.slurm.memory_mb=3000")) == (8000, 3000)


def test_a_name_that_goes_into_a_job_script_is_one_word():
    with pytest.raises(InputError, match=r"cluster\.slurm\.partition: should be one word"):
        load_study(assignments=["cluster.slurm.jobs=1", "cluster.slurm.partition=short\ndate"])


@pytest.mark.parametrize(
    ("mission", "told"),
    [
        ("life_years: 0", "line 2, mission.life_years: should be over 0 and at most 50 years"),
        ("life_years: 100", "line 2, mission.life_years: should be over 0 and at most 50 years"),
        ("altitude_km: [1200, 800]", r"line 2, mission.altitude_km: should be \[low, high\]"),
        ("altitude_km: []", "line 2, mission.altitude_km"),
        ("altitude_km: [300, 400]", "mission.altitude_km: it ends under spacecraft.min_altitude_km"),
        (
            "altitude_km: [800, 1200]\n  disposal_altitude_km: 1300",
            "line 3, mission.disposal_altitude_km: should be under the final orbit",
        ),
        (
            "altitude_km: [800, 1200]\nsearch_space: {radius_km: 9000}",
            "search_space.radius_km: as altitudes that is 2622",
        ),
        ("fuel_margin_percent: 100", "mission.fuel_margin_percent: should be less than 100"),
    ],
)
def test_a_mission_that_makes_no_sense_gets_one_clear_message(tmp_path, mission, told):
    (tmp_path / "study.yaml").write_text(f"mission:\n  {mission}\n")
    with pytest.raises(InputError, match=told):
        load_study([tmp_path / "study.yaml"], {"physics": "competition"})
