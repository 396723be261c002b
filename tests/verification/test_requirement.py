"""The verifier's judgement of the whole requirement."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.coverage.plain import plain_dop, plain_in_view
from piggynav.formats.inputs.element_sets import read_system
from piggynav.formats.inputs.sites import read_sites
from piggynav.formats.inputs.study_file import load_study
from piggynav.formats.inputs.submission import read_constellation
from piggynav.locations import BUNDLED_DATA, TEMPLATE, WORKFLOW
from piggynav.mission.constellation import Constellation
from piggynav.mission.sampling import Basis
from piggynav.settings.inputs import ExistingSource
from piggynav.settings.required import Purpose
from piggynav.verification.availability import Witness
from piggynav.verification.standing import Standing, ranked
from piggynav.verification.verify import verify

GNSS = [
    read_system(ExistingSource(file=str(BUNDLED_DATA / "synthetic_gnss.csv"), match=f" {x}")) for x in "AB"
]


def judged(constellation, sites, study):
    records = (study.to_flight(), study.to_market(), study.to_service(), study.to_tolerances())
    return verify(constellation, (), sites, (), *records).as_dict()


@given(st.integers(0, 10**6), st.sampled_from(["gdop", "pdop", "hdop", "vdop", "tdop"]), st.integers(0, 2))
def test_its_own_count_is_the_plain_twins(real_study, make_sites, seed, dop, systems):
    rng = np.random.default_rng(seed)
    elements = rng.uniform([9000, 0, 0, 0, 0, 0], [14000, 0.2 * (seed % 2), 3, 6, 6, 6], (40, 6))
    service = real_study.to_service().changed(dop=dop, limit=rng.uniform(1.0, 6.0), mask=0.15 + 0.2 * systems)
    service = service.changed(
        clocks="separate" if seed % 3 else "shared",
        in_view=seed % 5,
        **({"limit": np.inf} if seed % 7 == 1 else {}),
    )
    sites, times = (
        make_sites(rng.uniform(-90, 90, 3), rng.uniform(-180, 180, 3), 1.5),
        rng.uniform(0, 3e8, 60),
    )
    others = [system.positions(service, times) for system in GNSS[:systems]]
    cube = plain_dop(Constellation(service.start, elements), sites, service, times, others)
    seen = plain_in_view(Constellation(service.start, elements), sites, service, times)
    expected = ((cube > service.metric.limit) | (seen < seed % 5)).sum(axis=1)
    assert (
        Witness(elements, sites, service, GNSS[:systems]).count_failures(times).tolist() == expected.tolist()
    )


@pytest.fixture(scope="module")
def old_starter():
    """The design that release 0.1.0 gave for its starter study, and that study's rules."""
    dates = {"construction_start": "2028-01-01", "service_start": "2029-01-01"}
    wanted = {"dop": "pdop", "limit": 6, "availability_percent": 99}
    settings = {
        "sites": str(TEMPLATE / "sites.csv"),
        "schedule": dates,
        "requirement": wanted,
    }
    return read_constellation(Path(__file__).with_name("starter_of_0.1.0.txt")), load_study(
        [WORKFLOW / "tests" / "bare_physics.yaml"], settings
    )


def test_a_design_fitted_to_three_days_has_the_full_score_and_misses_the_requirement(old_starter):
    constellation, study = old_starter
    verdict = judged(constellation, read_sites(study.sites), study)
    assert verdict["score"] == verdict["full_score"] and not verdict["meets_requirement"]
    assert verdict["worst_site"] == "Copenhagen" and 0.93 < verdict["worst_site_availability"] < 0.98
    miss = Standing.model_validate(verdict).miss
    assert "Copenhagen has 9" in miss and "points short" in miss


@pytest.mark.parametrize(("record", "continuous"), [("cheapest", False), ("continuous", True)])
def test_continuous_coverage_is_judged_between_the_samples(cities, record, continuous):
    constellation = read_constellation(WORKFLOW / "records" / record / "constellation.txt")
    southern = cities.take(np.argsort(cities.latitude)[:4])
    studies = [load_study(assignments=[f"requirement.coverage={x}"]) for x in ("sampled", "continuous")]
    assert [judged(constellation, southern, x)["meets_requirement"] for x in studies] == [True, continuous]


@pytest.mark.parametrize(
    ("settings", "basis"),
    [
        ((), Basis.SAMPLES),
        (("mission.life_years=5",), Basis.SAMPLES),
        (("requirement.coverage=continuous", "mission.station_keeping_m_s=3"), Basis.CONTINUOUS),
        (("requirement.coverage=continuous", "mission.life_years=5"), Basis.LIFE),
        (("physics=real",), Basis.LIFE),
    ],
)
def test_only_the_competitions_sampled_coverage_is_judged_on_its_samples(settings, basis):
    assert load_study(assignments=settings, purpose=Purpose.EVALUATE).to_service().sampling.basis is basis


def test_meeting_the_requirement_outranks_the_score_and_the_cost():
    def design(meets, served, worst, score, cost, valid=True):
        figures = {"meets_requirement": meets, "weight_served": served, "worst_site_availability": worst}
        return figures | {
            "availability_error": 1e-4,
            "score": score,
            "full_score": 9,
            "life_cycle_cost": cost,
            "valid": valid,
        }

    order = [design(True, 9, 0.991, 7, 5.0), design(True, 9, 0.999, 9, 6.0), design(False, 8, 0.98, 9, 4.0)]
    order += [
        design(False, 8, 0.9, 9, 3.0),
        design(False, 2, 0.98, 9, 1.0),
        design(True, 9, 1.0, 9, 1.0, False),
    ]
    verdicts = {name: order["abcdef".index(name)] for name in "defabc"}
    assert ranked({k: Standing.model_construct(**x) for k, x in verdicts.items()}) == list("abcdef")

    for name, share in zip("abcdef", (0.995, 0.999, 0.9, 0.95, 0.99, 1.0), strict=True):
        verdicts[name] |= {"weighted_availability": share, "goal": "service" if name == "e" else "cost"}
    assert ranked({k: Standing.model_construct(**x) for k, x in verdicts.items()}) == list("abedcf")
