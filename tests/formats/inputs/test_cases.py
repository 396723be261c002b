"""The files in cases/, through the command line."""

import csv
import io
import json

import numpy as np
import pytest

from piggynav.cli import main
from piggynav.formats.inputs.element_sets import read_system
from piggynav.formats.inputs.launches import read_launches
from piggynav.orbits.elements import to_elements
from piggynav.orbits.short_period import osculating_state
from piggynav.settings.inputs import ExistingSource, LaunchSource

from .samples import CASES

OSLO_AND_LIMA = {"lat_deg": [59.91, -12.04], "lon_deg": [10.75, -77.03]}
TWO_SITES = {"name": ["Alder", "Birch"], "lat_deg": [10.5, 11.5], "lon_deg": [20.5, 21.5]}
TWO_RIDES = {"name": ["Alder", "Birch"], "epoch": ["2027-03-05T00:00:00Z", "2027-06-05T00:00:00Z"]}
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
    ("launches three_objects_one_launch.csv launches.one_per_launch=true", {"id": [70001]}, ["not read"]),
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
    ("launches group_header_unit.xlsx", {"a_km": [6378 + (518.56 + 537.08) / 2, 6378 + 305 * 1.852]}, []),
    ("launches two_row_header.xlsx", TWO_RIDES | {"seats": [3, 4], "a_km": [6903, 6968]}, []),
    ("launches merged_cells.xlsx", TWO_RIDES | {"seats": [4, 4], "price": [2, 2]}, []),
    ("launches month_cells.xlsx", {"epoch": ["2028-03-31T00:00:00Z", "2028-10-31T00:00:00Z"]}, ["last day"]),
    ("launches unit_in_cell_format.xlsx", {"seats": [3, 4]}, []),
    ("launches almanac_over_a_turn.txt", {"raan_deg": [287.853, 48.174]}, []),
    ("launches lakh_grouping.csv", {"price": [1_250_000]}, []),
    (
        "launches separation_state.yaml",
        {"epoch": ["2027-03-02T11:00:00Z"], "i_deg": [97.505], "raan_deg": [325.013]},
        [],
    ),
    ("sites hemisphere_in_cell_format.xlsx", {"lat_deg": [-33.5, -41.75], "lon_deg": [-70.25, -72.5]}, []),
    ("sites filtered_rows.xlsx", {"name": ["Alder", "Cedar"]}, ["row 3: left out, as the row is hidden"]),
    ("sites description_table.kml", TWO_SITES, ["the description holds a table, which is not read"]),
    ("sites clamped_height.kml", {"height_km": [0]}, []),
    ("sites gazetteer_quote.txt", {"name": ["Alder", "Birch", "Cedar"]}, ["not read"]),
    (
        "sites gazetteer_two_quotes.txt",
        {"lat_deg": [10.5, 11.5, -42.5, 13.5], "lon_deg": [20.5, 21.5, 122.5, 23.5]},
        ["not read"],
    ),
    ("sites points.gpkg", TWO_SITES | {"weight": [3, 1]}, []),
    ("sites geographic_crs.geojson", {"lat_deg": [-15.25, -22.5], "lon_deg": [-47.5, -43.125]}, []),
    ("sites dbf_code_page.shp", {"name": ["Ålder", "Bírch"]}, []),
    ("sites cpg_number.shp", {"name": ["Ålder", "Bírch"]}, []),
    ("sites pins_and_path.kml", TWO_SITES, ["(Road): left out"]),
    ("sites wkt_column.csv", TWO_SITES | {"weight": [3, 1]}, []),
    ("sites dms_letters.csv", {"lat_deg": [-12.51], "lon_deg": [-45.25]}, []),
    ("sites percent_comments.txt", TWO_SITES, []),
    (
        "sites ragged_last_column.txt",
        {"name": ["ALDR", "BRCH", "CEDR"], "lat_deg": [10.5, 11.5, -42.5], "lon_deg": [20.5, -21.5, 122.5]},
        ["'Aliases'"],
    ),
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
    assert bool(said) == bool(warnings)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("launches two_currencies.csv", "two currencies"),
        ("launches no_checksum.tle", "the checksum is missing"),
        ("launches currency_in_cell_format.xlsx", "two currencies"),
        ("launches month_cells.csv", "'Mar-28' may be a day or a year"),
        ("launches galileo_almanac.xml", "a Galileo almanac"),
        ("sites uncomputed_formulas.xlsx", "the formulas were never calculated"),
        ("sites projected_xy.csv", "projected, export them as WGS84"),
        (
            "sites weighted_regions.geojson --set sites.columns.weight=nothere",
            "no column is headed 'nothere'",
        ),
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
    assert not given[0].endswith(".tle") or result["max_gdop"] <= 4.12


def test_a_satellite_that_is_listed_at_several_times_is_one(run):
    limit = ("--set", "requirement.limit=3")
    result = json.loads(
        run("evaluate", "element_history.csv", "--sites", "one_site.csv", *limit, "--json")[1]
    )
    assert (result["satellites"], result["meets_requirement"]) == (24, False)
    assert result["max_gdop"] == pytest.approx(4.864, abs=1e-3)
    assert len(read_system(ExistingSource(file=str(CASES / "element_history.csv"))).satellites) == 24


@pytest.fixture
def cells(run):
    def listed(file):
        rows = list(csv.DictReader(io.StringIO(run("sites", file)[1])))
        return np.array(
            [[float(x[key] or "nan") for x in rows] for key in ("lat_deg", "lon_deg", "weight", "mask_deg")]
        )

    return listed


def test_an_island_gets_a_site(cells):
    _, longitudes, *_ = cells("mainland_and_island.geojson")
    assert 1 <= (longitudes < -155).sum() <= 2 and (longitudes > -120).sum() > 85


def test_a_polygons_label_is_no_site(cells):
    latitudes, longitudes, *_ = cells("labelled_polygon.kml")
    assert len(latitudes) > 85 and [f(x) for x in (latitudes, longitudes) for f in (min, max)] == [10, 14] * 2


def test_a_polygons_attributes_are_those_of_its_cells(cells):
    _, longitudes, weights, masks = cells("weighted_regions.geojson")
    assert set(zip(longitudes < 15, weights, masks, strict=True)) == {(True, 5, 25), (False, 0, 5)}


def test_a_separation_state_is_osculating(flight):
    (launch,) = read_launches(LaunchSource(file=str(CASES / "separation.opm")), flight, 8, 0.2)
    a, _, inclination, raan, *_ = to_elements(
        osculating_state(launch.elements, flight.earth), flight.earth.mu
    )
    assert (a, np.degrees(inclination), np.sin(raan)) == pytest.approx((7000, 98, 0), abs=0.05)
