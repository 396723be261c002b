"""The files in cases/, through the command line."""

import csv
import io
import json

import numpy as np
import pytest

from piggynav.cli import main
from piggynav.formats.inputs.launches import read_launches
from piggynav.orbits.elements import to_elements
from piggynav.orbits.short_period import osculating_state
from piggynav.settings.inputs import LaunchSource

from .samples import CASES

OSLO_AND_LIMA = {"lat_deg": [59.91, -12.04], "lon_deg": [10.75, -77.03]}
NUMBERED = "sites.columns={name: 2, latitude: 3, longitude: 4}"


@pytest.fixture
def run(monkeypatch, capsys, caplog):
    def command(*arguments):
        monkeypatch.chdir(CASES)
        code = main(list(arguments))
        out, error = capsys.readouterr()
        return code, out, error + caplog.text

    return command


LISTED = [
    ("launches capacity_kg_price_per_kg.csv", {"seats": [2], "price": [2 * 650_000]}, ["not converted"]),
    ("launches satellites_on_board.csv", {"seats": [8]}, ["not read: 'Satellites'"]),
    (
        "launches three_objects_one_launch.csv",
        {"seats": [8] * 3},
        ["share launch 2020-999", "one_per_launch"],
    ),
    ("launches three_objects_one_launch.csv launches.one_per_launch=true", {"id": [70001]}, []),
    ("launches one_date_blank.csv", {"unusable_because": ["", "no date", "no date"]}, ["line 3, line 4"]),
    ("launches one_price_blank.csv", {"price": [350_000, 300_000, 0.2]}, ["line 4: no price", "0.2 is used"]),
    (
        "launches date_of_launch.csv launches.columns.seats=Free slots",
        {"epoch": ["2020-03-23T00:00:00Z"], "seats": [2]},
        ["not read: 'Operator'"],
    ),
    ("launches date_with_zone_in_header.csv", {"epoch": ["2020-01-31T22:00:00Z"]}, []),
    ("launches ltan_descending.csv", {"raan_deg": [108.177]}, []),
    (
        "launches broker_schedule.csv",
        {
            "epoch": ["2019-09-30T00:00:00Z", "2020-01-31T00:00:00Z", "2020-02-15T00:00:00Z"],
            "a_km": [6928, 6903, 6928],
            "i_deg": [97.593, 97.497, 45],
        },
        ["NET", "last day", "middle", "sun-synchronous", "LTDN for launch 3"],
    ),
    ("launches no_node.csv", {"raan_deg": [288.177, ""]}, ["for launch 2"]),
    ("launches separation.opm", {"epoch": ["2020-02-01T00:00:00Z"]}, []),
    (
        "launches mean_prefixed_keys.json",
        {"a_km": [6988], "e": [0.00143], "i_deg": [97.8], "raan_deg": [40]},
        [],
    ),
    (
        "launches almanac_yuma.txt",
        {"epoch": ["2021-03-11T16:38:06Z"], "a_km": [26559.593], "i_deg": [55.004], "raan_deg": [222.157]},
        ["PRN 02 is unhealthy", "week 2148"],
    ),
    ("launches almanac_yuma.txt launches.week_rollovers=1", {"epoch": ["2001-07-26T16:38:11Z"]}, ["PRN 02"]),
    ("launches bulletin_footer.tle", {"id": [70001]}, ["line 4: '/EX'"]),
    ("sites hemisphere_columns.csv", {"lat_deg": [-33.45, 59.91], "lon_deg": [-70.67, 10.75]}, ["'people'"]),
    ("sites minutes_columns.csv", {"lat_deg": [59.9167], "lon_deg": [10.75]}, []),
    ("sites headerless_gazetteer.txt", OSLO_AND_LIMA | {"name": ["Oslo", "Lima"]}, ["'population'"]),
    (f"sites headerless_stations.csv {NUMBERED}", OSLO_AND_LIMA | {"name": ["Oslo", "Lima"]}, ["column 5"]),
    (
        "sites keyed_by_station.json",
        OSLO_AND_LIMA | {"name": ["OSLO", "LIMA"], "height_km": [0.02, 0.15]},
        [],
    ),
    ("sites places.kml", {"name": ["Oslo"], "lat_deg": [59.91], "lon_deg": [10.75]}, []),
    ("sites ecef.csv", {"lat_deg": [0, 0], "lon_deg": [0, 90], "height_km": [0, 0]}, ["ECEF"]),
]


@pytest.mark.parametrize(("line", "columns", "said"), LISTED, ids=[case[0] for case in LISTED])
def test_a_file_is_listed_as_it_was_meant(run, line, columns, said):
    command, file, *setting = line.split(" ", 2)
    code, out, warnings = run(command, file, *["--set"] * len(setting), *setting)
    rows = list(csv.DictReader(io.StringIO(out)))
    assert code == 0
    for name, values in columns.items():
        read = [
            row[name] if isinstance(x, str) else float(row[name]) for row, x in zip(rows, values, strict=True)
        ]
        assert read == pytest.approx(values, abs=6e-4 if name != "e" else 6e-6)
    assert all(words in warnings for words in said)
    assert said or "one_per_launch" in line or not warnings


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("launches two_currencies.csv", "two currencies"),
        ("launches no_checksum.tle", "the checksum is missing"),
        ("sites degrees_dot_minutes.csv", "DD.MM"),
        ("sites headerless_stations.csv", "its columns' numbers"),
        (
            "evaluate 24/3/1 --altitude-km 23222 --sites two_sites.csv",
            "inclination is missing: write 56: 24/3/1",
        ),
    ],
)
def test_a_refusal_says_why(run, line, said):
    code, out, error = run(*line.split())
    assert (code, out) == (2, "") and said in error


@pytest.mark.parametrize(
    ("given", "satellites", "score", "said"),
    [
        (["far_epoch_elements.csv"], 24, 2, "6.3 years after"),
        (
            ["55: 6/3/1", "--altitude-km", "1500", "--study", "far_epoch_existing.yaml"],
            6,
            2,
            "6.0 years before",
        ),
        (["56: 24/3/1", "--altitude-km", "23222"], 24, 2, ""),
        (["one_number_many_names.tle"], 24, 2, "share the number 1"),
        (["count_line.tle"], 24, 2, ""),
        (["almanac_yuma.txt"], 1, 0, "PRN 02 is unhealthy"),
        (["constellation_table.csv"], 2, 0, ""),
    ],
)
def test_a_constellation_is_evaluated_whole(run, given, satellites, score, said):
    _, out, warnings = run("evaluate", *given, "--sites", "two_sites.csv", "--json")
    result = json.loads(out)
    assert (result["satellites"], result["score"]) == (satellites, score) and said in warnings
    assert not given[0].endswith(".tle") or result["max_gdop"] <= 4.115


def test_an_island_gets_a_site(run):
    _, out, warnings = run("sites", "mainland_and_island.geojson")
    longitudes = np.array([float(row["lon_deg"]) for row in csv.DictReader(io.StringIO(out))])
    assert (longitudes < -155).sum() == 1 and (longitudes > -120).sum() > 90 and "misses 1" in warnings


def test_a_separation_state_is_osculating(flight):
    (launch,) = read_launches(LaunchSource(file=str(CASES / "separation.opm")), flight, 8, 0.2)
    a, _, inclination, raan, *_ = to_elements(
        osculating_state(launch.elements, flight.earth), flight.earth.mu
    )
    assert (a, np.degrees(inclination), np.sin(raan)) == pytest.approx((7000, 98, 0), abs=0.05)
