"""Availability against figures from outside."""

import numpy as np
import pytest

from piggynav.coverage.appraisal import appraise
from piggynav.coverage.kernel import Evaluator
from piggynav.design.patterns import PATTERNS
from piggynav.formats.inputs.study_file import load_study
from piggynav.mission.constellation import Constellation
from piggynav.mission.sampling import Stream
from piggynav.orbits.time import YEAR
from piggynav.settings.required import Purpose
from piggynav.verification.availability import Witness

# The GPS Standard Positioning Service Performance Standard (2020): each RAAN and its arguments of latitude.
GPS_SLOTS = {
    288.85: (239.54, 133.20, 343.09, 13.22),
    348.85: (52.37, 144.75, 281.39, 175.79),
    48.85: (83.29, 343.21, 311.08, 212.97),
    108.85: (106.64, 236.86, 6.57, 138.77),
    168.85: (168.46, 274.01, 37.48, 305.10),
    228.85: (210.30, 316.64, 76.62, 106.76),
}


def test_the_hdop_of_the_gps_standard(real_study, make_sites):
    slots = [
        (26559.8, 0, *np.radians([55.0, raan, 0.0, u])) for raan, each in GPS_SLOTS.items() for u in each
    ]
    count = np.arange(600)
    globe = make_sites(np.degrees(np.arcsin((count + 0.5) / 300 - 1.0)), count * 137.50776 % 360.0)
    service = real_study.to_service().changed(dop="hdop", mask=np.radians(5.0))
    hdop = Evaluator(globe, service, np.arange(0.0, 86400.0, 300.0)).dop(np.array(slots))
    found = [*np.percentile(hdop, [50, 90, 95, 98]), hdop.mean()]
    assert found == pytest.approx([0.94, 1.16, 1.25, 1.37, 0.96], abs=0.011)


@pytest.mark.parametrize("fixed_rates", [False, True])
def test_over_a_life_only_the_latitude_matters_and_not_its_sign(real_study, make_sites, fixed_rates):
    values = {
        "radius": 7578.0,
        "inclination": np.radians(45),
        "raan_start": 1.0,
        "mean_anomaly": 0.0,
        "phasing": 5.0,
    }
    service = real_study.to_service().changed(dop="pdop", limit=6.0, life=5 * YEAR)
    elements = PATTERNS["walker_delta"].build(
        {k: np.full((1, 1), v) for k, v in values.items()}, 16, 7, service.earth
    )
    times, sites = service.sampling.spread(40_000, Stream.JUDGE), make_sites([20, 20, -20], [0, 111, -47])
    found = (Evaluator(sites, service, times, fixed_rates=fixed_rates).dop(elements[0]) <= 6.0).mean(axis=1)
    truth = (
        Evaluator(sites, service, service.sampling.spread(200_000, Stream.CONFIRM)).dop(elements[0]) <= 6.0
    ).mean()
    assert truth < 0.98 and found == pytest.approx(
        [truth] * 3, abs=4.0 * np.sqrt(truth * (1 - truth) / 40_000)
    )


def test_iridiums_pattern_keeps_one_in_view_at_every_latitude(make_sites):
    """Six planes of eleven at 780 km and 86.4°, 31.6° apart and offset by half a slot, above 8.2°."""
    asked = {"dop": "none", "in_view": 1, "availability_percent": 99.5, "elevation_mask_deg": 8.2}
    study = load_study(
        overrides={"physics": "real", "requirement": asked, "schedule": {"service_start": "2030-01-01"}},
        purpose=Purpose.EVALUATE,
    )
    service, sites = study.to_service(), make_sites(np.arange(-90.0, 91.0, 6.0), np.zeros(31))
    plane, slot = np.divmod(np.arange(66), 11)
    elements = np.tile([service.earth.radius + 780.0, 0.0, np.radians(86.4), 0.0, 0.0, 0.0], (66, 1))
    elements[:, 3], elements[:, 5] = np.radians(31.6) * plane, 2.0 * np.pi * (slot + 0.5 * plane) / 11

    whole = appraise(Constellation(service.start, elements), sites, service)
    assert whole.shares.min() >= 0.995 and whole.figures["meets_requirement"]
    times = service.sampling.judged_times(31)[::50]
    assert Witness(elements, sites, service).count_failures(times).max() <= 0.005 * len(times)
    assert Witness(elements[:55], sites, service).count_failures(times).max() > 0.1 * len(times)
