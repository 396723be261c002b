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
