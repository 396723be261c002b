import runpy

import numpy as np

from piggynav.formats.inputs.launches import read_launches
from piggynav.formats.inputs.sites import read_sites
from piggynav.locations import BUNDLED_DATA


def test_the_script_reproduces_the_launches():
    made = runpy.run_path(str(BUNDLED_DATA / "make_launches.py"))["launches_csv"]()
    assert made == (BUNDLED_DATA / "synthetic_launches.csv").read_text()


def test_the_launches_are_labelled_and_offer_high_rides_all_round(study, flight):
    launches = read_launches(study.launches, flight, 8, 0.2)
    assert len(launches) == 100
    assert all(launch.name.startswith("synthetic") and launch.epoch == flight.start for launch in launches)
    assert 5 <= sum(bool(launch.unusable_because(flight)) for launch in launches) <= 15
    nodes = sorted(np.degrees(launch.elements[3]) for launch in launches if "high 74" in launch.name)
    assert np.diff([*nodes, nodes[0] + 360]).max() < 36


def test_the_cities(study, caplog):
    sites = read_sites(study.sites)
    assert (len(sites), set(sites.weight), caplog.text) == (108, {1, 2, 3, 4, 5}, "")
    assert {"Beijing", "Ürümqi"} <= set(sites.names) and "Pudong" not in sites.names


def test_the_script_reproduces_the_examples_data():
    script = runpy.run_path(str(BUNDLED_DATA / "make_examples.py"))
    for name, prices in script["PRICES"].items():
        assert script["dated_launches"](*prices) == (BUNDLED_DATA / f"{name}.csv").read_text()
    assert script["rides_by_kg"]() == (BUNDLED_DATA / "synthetic_rides_by_kg.csv").read_text()
    assert script["two_families"]() == (BUNDLED_DATA / "synthetic_two_families.csv").read_text()
    assert script["navigation_satellites"]() == (BUNDLED_DATA / "synthetic_gnss.csv").read_text()
