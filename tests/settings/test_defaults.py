"""A study file is a real mission: what it gets unasked, and what it must state."""

import math

import pytest
import yaml

from piggynav.design.limits import height_limit
from piggynav.errors import InputError
from piggynav.formats.inputs.study_file import load_study
from piggynav.orbits.time import YEAR
from piggynav.settings.defaults import turned_off
from piggynav.settings.required import REQUIRED, Purpose

LEAST = """
sites: sites.csv
launches: rides.csv
schedule: {construction_start: 2028-01-01, service_start: 2030-07-01}
costs: {satellite: 2}
spacecraft: {dry_mass_kg: 115, fuel_kg: 35, isp_s: 300}
"""
SAFEGUARDS = {
    "mission.life_years": 5,
    "mission.altitude_km": (500, 1400),
    "mission.min_separation_km": 10,
    "mission.disposal_altitude_km": 300,
    "mission.deorbit_years": 5,
    "mission.station_keeping_m_s": 3,
    "mission.fuel_margin_percent": 10,
    "mission.failures": {"percent_a_year": 3, "early_percent": None, "replacement_days": 180, "spares": None},
    "spacecraft.drag_area_m2": pytest.approx(1.15),
    "spacecraft.checkout_days": 14,
}


@pytest.fixture
def load(tmp_path):
    def read(text, *assignments, purpose=Purpose.RUN):
        (tmp_path / "study.yaml").write_text(text)
        return load_study([tmp_path / "study.yaml"], assignments=assignments, purpose=purpose)

    return read


def test_a_study_file_gets_every_safeguard_and_nothing_of_the_competitions(load):
    study = load(LEAST)
    settings, market = study.model_dump(), study.to_market()
    assert {key: settings[key.split(".")[0]][key.split(".")[1]] for key in SAFEGUARDS} == SAFEGUARDS
    assert study.physics == "real" and study.earth.flattening > 0 and list(study.designs) == ["best"]
    assert not market.vehicles and market.budget == math.inf and study.costs.piggyback is None
    assert turned_off(settings) == []


@pytest.mark.parametrize("key", SAFEGUARDS)
def test_null_turns_off_one_safeguard_and_that_is_recorded(load, key):
    assert turned_off(load(LEAST, f"{key}=null").model_dump()) == [key]


def test_the_defaults_that_follow_from_other_settings_follow_them(load):
    study = load(LEAST, "spacecraft.min_altitude_km=420", "spacecraft.dry_mass_kg=400")
    assert (study.mission.altitude_km, study.spacecraft.drag_area_m2) == ((420, 1400), 4)


def test_disposal_that_would_take_centuries_is_refused(load):
    with pytest.raises(
        InputError, match=r"disposal_altitude_km.*780 km, re-entry would take 1\d\d\.\d years"
    ):
        load(LEAST, "mission.disposal_altitude_km=780")
    assert (
        load(LEAST, "mission.disposal_altitude_km=780", "mission.deorbit_years=null").to_flight().ceiling
        == 1400
    )


def test_no_orbit_is_searched_from_which_disposal_would_end_late(load):
    flight = load(LEAST, "mission.disposal_altitude_km=420").to_flight()
    at, over = (flight.decay_after_disposal(x, x) for x in (flight.ceiling, flight.ceiling + 1.0))
    assert at <= 5.0 * YEAR < over and flight.final_radii[1] == flight.earth.radius + flight.ceiling
    assert "mission.deorbit_years holds the orbits" in height_limit(flight.final_radii[1], flight)


@pytest.mark.parametrize("engine", ["spacecraft.thrust_mn=null", "spacecraft.thrust_mn=15"])
def test_a_time_to_re_entry_that_is_named_alone_sets_the_disposal_altitude(load, engine):
    flight = load(LEAST, engine, "mission={deorbit_years: 2, altitude_km: [800, 1200]}").to_flight()
    assert flight.decay_after_disposal(1200.0, 1200.0) / YEAR == pytest.approx(1.98, abs=0.02)
    low = load(LEAST, engine, "mission={deorbit_years: 25, altitude_km: [500, 550]}")
    assert low.mission.disposal_altitude_km is None and turned_off(low.model_dump()) == []


def test_one_message_lists_all_that_is_missing_and_its_lines_can_be_pasted(load):
    with pytest.raises(InputError) as raised:
        load("requirement: {limit: 6}\n")
    said, lines = str(raised.value).split("\n\n")
    assert "study.yaml" in said and all(key in said for key in REQUIRED)
    assert (
        load("requirement: {limit: 6}\n" + lines).spacecraft.fuel_kg
        == yaml.safe_load(lines)["spacecraft"]["fuel_kg"]
    )


@pytest.mark.parametrize("purpose", [Purpose.SITES, Purpose.EVALUATE])
def test_a_command_asks_only_for_what_it_reads(load, purpose):
    assert load("sites: sites.csv", purpose=purpose).sites.file.endswith("sites.csv")
    with pytest.raises(
        InputError, match=r"no default for schedule\.construction_start, schedule\.service_start\. "
    ):
        load("sites: sites.csv", purpose=Purpose.LAUNCHES)


def test_no_study_and_a_study_of_the_competition_have_its_rules(load, study):
    assert load("physics: competition").model_dump() == study.model_dump()
    assert (study.costs.budget, study.spacecraft.fuel_kg, study.mission.life_years) == (10, 20, None)


def test_a_launcher_is_offered_only_once_it_is_priced(load):
    (vehicle,) = load(LEAST, "costs.dedicated_launch=74").to_market().vehicles
    assert vehicle.price == 74


@pytest.mark.parametrize(
    ("text", "setting", "purposes", "told"),
    [
        (LEAST, "spacecraft.isp_s=1500", [Purpose.RUN], "Set spacecraft.thrust_mn"),
        (LEAST, "designs.best.goal=service", [Purpose.RUN], "most_satellites, or costs.budget"),
        (
            "physics: competition",
            "mission.life_years=5",
            [Purpose.RUN, Purpose.VERIFY],
            "would ignore the life",
        ),
    ],
    ids=["electric", "service", "life"],
)
def test_what_could_not_be_flown_or_would_be_ignored_is_refused(load, text, setting, purposes, told):
    for purpose in purposes:
        with pytest.raises(InputError, match=told):
            load(text, setting, purpose=purpose)
