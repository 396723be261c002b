import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.errors import InputError
from piggynav.formats.inputs.study_file import case_studies, load_study, study_of_layers
from piggynav.formats.inputs.study_layers import study_layers
from piggynav.locations import DEFAULT_STUDY, WORKFLOW
from piggynav.settings.conflicts import conflict_in
from piggynav.settings.trades import trade_cases


@pytest.fixture
def cases(tmp_path):
    def load(text, *assignments, under=(DEFAULT_STUDY,)):
        (tmp_path / "study.yaml").write_text(text)
        layers = study_layers([*under, tmp_path / "study.yaml"], None, assignments)
        return list(case_studies(layers, study_of_layers(layers)).values())

    return load


def test_every_combination_is_a_study(cases, tmp_path):
    found = cases(
        "trades:\n  physics: [real, competition]\n  mission: {altitude_km: [[800, 900], 1000]}\n  "
        "sites.file: [a.csv]",
        under=[WORKFLOW / "tests" / "bare_physics.yaml"],
    )
    assert [(x.mission.altitude_km, x.earth.radius_km) for x in found] == [
        (altitudes, radius) for altitudes in ((800, 900), (1000, 1000)) for radius in (6378.137, 6378.0)
    ]
    assert {x.sites.file for x in found} == {str(tmp_path / "a.csv")}


def test_a_case_reaches_into_a_list_and_the_command_line_amends_the_trade(cases):
    text = "rides: {vehicles: [{name: V, price: 1, seats: 9, altitude_km: 600}]}\ntrades: {seed: [1, 2]}"
    found = cases(text, "trades.rides.vehicles.0.price=[5, 7]", "trades.seed=null")
    assert [(x.rides.vehicles[0].price, x.rides.vehicles[0].seats) for x in found] == [(5, 9), (7, 9)]


def test_a_case_whose_sections_conflict_is_kept_for_its_reason(cases):
    low, high = cases("trades: {mission.altitude_km: [400, 900]}")
    assert "under spacecraft.min_altitude_km" in conflict_in(low)[1] and conflict_in(high) is None


@pytest.mark.parametrize(
    ("trade", "told"),
    [
        (
            "spacecraft.fuel_kg: [20, -5]",
            r"line 3, spacecraft.fuel_kg: should be greater than 0 \(found '-5'\)",
        ),
        ("spacecraft.fuel: [20]", "line 3, spacecraft.fuel: unknown setting; did you mean fuel_kg"),
        ("spacecraft.fuel_kg: 20", "spacecraft.fuel_kg should have a list of values"),
        ("spacecraft.fuel_kg: []", "should have a list of values"),
        ("spacecraft.fuel_kg: [20, 20.0]", "has 20 twice"),
        ("report.title: [a, b]", "changes no design"),
        (f"seed: {list(range(501))}\n  effort: [quick, standard]", "1,002 cases, and the most is 1,000"),
    ],
    ids=range(7),
)
def test_a_bad_trade_is_refused_with_its_place(cases, trade, told):
    with pytest.raises(InputError, match=told):
        cases(f"seed: 1\ntrades:\n  {trade}\n")


@given(st.lists(st.text(max_size=60), min_size=2, max_size=6, unique=True))
def test_a_cases_name_is_a_safe_folder_and_depends_on_its_own_values_alone(values):
    names = [case.name for case in trade_cases({"a": values, "b": [1]})]
    assert names[1:] == [case.name for case in trade_cases({"b": ["1.0"], "a": values[1:]})]
    assert all(
        name.isascii() and "/" not in name and not name.startswith(".") and len(name) < 60 for name in names
    )


@pytest.mark.parametrize(
    ("settings", "told"),
    [
        ({"requirement": {"dop": "none"}}, "set requirement.in_view"),
        ({"designs": {"a": {"most_satellites": 5}}}, "only with `goal: service`"),
        ({"designs": {"a": {"method": "search", "goal": "service"}}}, "only to `method: best`"),
        ({"designs": {"a": {"method": "given"}}}, "either parameters or a file"),
        ({"designs": {"a": {"file": "a.txt", "pattern": "flower"}}}, "takes no pattern"),
    ],
)
def test_a_question_that_is_half_asked_is_refused(settings, told):
    with pytest.raises(InputError, match=told):
        load_study(overrides=settings)
