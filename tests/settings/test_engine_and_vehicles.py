import pytest

from piggynav.errors import InputError
from piggynav.formats.inputs.study_file import load_study

VEHICLE = "name: A, price: 7, altitude_km: 600"


def test_a_thrust_makes_low_thrust_the_planner_and_the_duty_scales_it():
    study = load_study(assignments=["spacecraft.thrust_mn=15", "spacecraft.duty_percent=80"])
    assert {design.planner for design in study.designs.values()} == {"low_thrust"}
    assert study.to_flight().spacecraft.thrust == pytest.approx(0.012)


def test_vehicles_take_the_place_of_the_dedicated_launcher():
    study = load_study(assignments=[f"rides.vehicles=[{{{VEHICLE}, capacity_kg: 350, inclination_deg: 90}}]"])
    (vehicle,) = study.to_market().vehicles
    assert vehicle.seats == 3 and vehicle.inclinations == pytest.approx([1.5708] * 2, abs=1e-4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("spacecraft: {duty_percent: 80}", "duty_percent: applies only with spacecraft.thrust_mn"),
        ("spacecraft: {thrust_mn: 9, duty_percent: 0.8}", "duty_percent: should be greater than 1"),
        ("designs: {a: {planner: low_thrust}}", "designs.a.planner: low_thrust needs"),
        (
            "spacecraft: {thrust_mn: 9}\ndesigns: {a: {planner: least_fuel}}",
            "line 2.*does not suit this engine",
        ),
        (f"rides: {{vehicles: [{{{VEHICLE}}}]}}", "vehicles.0: a vehicle needs seats or capacity_kg"),
        (f"rides: {{vehicles: [{{{VEHICLE}, capacity_kg: 50}}]}}", "under the 100 kg of one"),
        (
            f"rides: {{vehicles: [{{{VEHICLE}, seats: 1, first_date: 2030-01-01}}]}}",
            "before schedule.service",
        ),
        (
            f"rides: {{vehicles: [{{{VEHICLE}, seats: 1}}, {{{VEHICLE}, seats: 2}}]}}",
            "two vehicles are named 'A'",
        ),
    ],
)
def test_a_contradiction_is_named(tmp_path, text, cause):
    (tmp_path / "study.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        load_study([tmp_path / "study.yaml"], {"physics": "competition"})
