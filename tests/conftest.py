import contextlib
import lzma
import os
import shutil
import socket
import ssl
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest
from hypothesis import settings

from piggynav.coverage.sites import Sites
from piggynav.deployment.options import parking_table
from piggynav.deployment.planners import PLANNERS
from piggynav.deployment.planners.trip import Trip
from piggynav.deployment.reach import drift_window
from piggynav.design.patterns import given_elements
from piggynav.formats.inputs.launches import read_launches
from piggynav.formats.inputs.sites import read_sites
from piggynav.formats.inputs.study_file import load_study
from piggynav.formats.inputs.submission import read_transfer
from piggynav.formats.submission import transfer_text
from piggynav.locations import WORKFLOW
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.settings.inputs import LaunchSource, SiteSource
from piggynav.verification.verify import verify

BARE_PHYSICS = Path(__file__).with_name("bare_physics.yaml")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party files, which the repository may not hold."""
    folder = os.environ.get("PIGGYNAV_TEST_DATA")
    if not folder:
        pytest.skip("PIGGYNAV_TEST_DATA is unset, so the third-party files are not at hand")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def study():
    """The default study: the competition's rules."""
    return load_study()


@pytest.fixture(scope="session")
def earth(study):
    return study.to_earth()


@pytest.fixture(scope="session")
def flight(study):
    return study.to_flight()


@pytest.fixture(scope="session")
def service(study):
    return study.to_service()


@pytest.fixture(scope="session")
def market(study):
    return study.to_market()


@pytest.fixture(scope="session")
def piggynav():
    """Runs the command as a user would, in a process of its own."""

    def run(*arguments, cwd=None, **options):
        command = [sys.executable, "-m", "piggynav", *map(str, arguments)]
        return subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", check=False, **options)

    return run


@pytest.fixture(scope="session")
def tiny_results(tmp_path_factory, piggynav):
    """The results of the tiny study, in a folder that also holds a copy of the study. Leave it unchanged.

    Mark its users `xdist_group("tiny")`, so that it runs once.
    """
    folder = tmp_path_factory.mktemp("tiny") / "Run #2: b"
    shutil.copytree(WORKFLOW / "studies" / "tiny", folder)
    done = piggynav("run", "study.yaml", "--cores", "2", cwd=folder)
    assert done.returncode == 0, done.stderr[-3000:]
    (folder / "printed.txt").write_text(done.stdout + done.stderr, encoding="utf-8")
    return folder / "results" / "tiny"


@pytest.fixture(scope="session")
def archive_1(tmp_path_factory):
    """The tiny study's archive in format 1, which every later version must open. Never make it anew."""
    path = tmp_path_factory.mktemp("format_1") / "archive.nc"
    path.write_bytes(
        lzma.decompress((Path(__file__).parent / "formats/stored/archive_format_1.nc.xz").read_bytes())
    )
    return path


@pytest.fixture(scope="session")
def cities(shared):
    return read_sites(SiteSource(file=str(shared / "ctoc9b" / "city.txt")))


@pytest.fixture(scope="session")
def carry(shared, flight):
    """The competition's launches by number."""
    launches = read_launches(LaunchSource(file=str(shared / "ctoc9b" / "carry.txt")), flight, 8, 0.2)
    return {int(launch.id): launch for launch in launches}


@pytest.fixture(scope="session")
def paper77(earth):
    """The mean elements of the paper's winning design, at a given radius."""
    design = load_study([WORKFLOW / "studies" / "ctoc9b.yaml"]).designs["paper77"]

    def at(radius):
        parameters = design.parameters.model_copy(update={"radius_km": radius})
        return given_elements(design.model_copy(update={"parameters": parameters}), earth)

    return at


@pytest.fixture(scope="session")
def make_sites():
    def make(latitudes, longitudes, heights=0.0, masks=np.nan):
        count = len(latitudes)
        names = tuple(f"site {k}" for k in range(count))
        angles = np.radians(np.array([latitudes, longitudes], dtype=float))
        return Sites(
            names, *angles, 1.0 + np.arange(count), np.full(count, heights), np.radians(np.full(count, masks))
        )

    return make


@pytest.fixture(scope="session")
def make_launch(flight):
    def make(name, a=7850.0, e=0.002, inclination=74.0, raan=0.0, seats=8, price=0.2, days_late=0.0):
        elements = np.array([a, e, np.radians(inclination), np.radians(raan), 1.0, 2.0])
        return Launch(str(name), flight.start + days_late, elements, seats, price)

    return make


@pytest.fixture(scope="session")
def snakemake():
    def run(*arguments, cwd):
        command = [sys.executable, "-m", "snakemake", *map(str, arguments), "--cores", "2"]
        return subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", check=False)

    return run


@pytest.fixture(scope="session")
def turned_away():
    """Asserts that a dask scheduler of the test's own refuses plain TCP, and TLS with other keys or none."""

    def check(address):
        from distributed import Client, Security

        for other, keys in ((address.replace("tls:", "tcp:"), None), (address, Security.temporary())):
            with pytest.raises(OSError):
                Client(other, security=keys, timeout=1, set_as_default=False)
        # One that trusts any scheduler and shows no certificate gets no greeting.
        trusting = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        trusting.check_hostname, trusting.verify_mode = False, ssl.CERT_NONE
        place = urlsplit(address)
        with (
            contextlib.suppress(ssl.SSLError, ConnectionError),
            trusting.wrap_socket(socket.create_connection((place.hostname, place.port), 30)) as line,
        ):
            assert line.recv(1) == b""

    return check


@pytest.fixture(scope="session")
def under_real_physics():
    """Loads the competition's numbers under real physics, with no safeguard, and then these settings."""
    return lambda *assignments, **overrides: load_study([BARE_PHYSICS], overrides, assignments)


@pytest.fixture(scope="session")
def real_study(under_real_physics):
    return under_real_physics()


@pytest.fixture(scope="session")
def electric_study(under_real_physics):
    """150 kg on 15 mN at 1,500 s, with a year to build."""
    craft = {"thrust_mn": 15, "isp_s": 1500, "dry_mass_kg": 135, "fuel_kg": 15, "min_altitude_km": 400}
    dates = {"construction_start": "2028-01-01", "service_start": "2029-01-01"}
    return under_real_physics(spacecraft=craft, schedule=dates)


@pytest.fixture(scope="session")
def spiral_trip(electric_study):
    """From one altitude and inclination to another, to a RAAN so far across the drift window."""

    def make(low=550.0, high=1200.0, inclination=45.0, tilt=0.0, across=0.5, phase=1.0, e=0.0, flight=None):
        flight = flight or electric_study.to_flight()
        angles = np.radians([inclination, inclination + tilt])
        launch = Launch(
            "ride 1", flight.start, np.array([flight.earth.radius + low, e, angles[0], 1, 2, 3]), 8, 1.0
        )
        (parking,), radius = parking_table([launch], flight), flight.earth.radius + high
        start, width = drift_window(parking, radius, angles[1], PLANNERS["low_thrust"].fuel(flight))
        return Trip(launch, np.array([radius, 0.0, angles[1], start + across * width, 0.0, phase]), flight)

    return make


@pytest.fixture(scope="session")
def tilting_climb(spiral_trip):
    """A trip from 550 km at 45° to 1,200 km at 47°, and its transfer."""
    trip, planner = spiral_trip(tilt=2.0), PLANNERS["low_thrust"]
    return trip, planner.cheapest(trip, planner.settings())


@pytest.fixture
def judge(electric_study, make_sites, tmp_path):
    """The verdict on some satellites' rides, by way of the two files. `edit` changes transfer.txt's lines."""

    def verdict(targets, rides, launches, flight=None, market=None, edit=None):
        study = electric_study
        flight, lines = flight or study.to_flight(), transfer_text(rides, study.to_flight()).splitlines()
        if edit:
            edit(lines)
        (tmp_path / "transfer.txt").write_text("\n".join(lines), encoding="utf-8")
        service = load_study().to_service().changed(start=flight.end, earth=flight.earth)
        return verify(
            Constellation(flight.end, np.array(targets)),
            read_transfer(tmp_path / "transfer.txt"),
            make_sites([30.0], [0.0]),
            launches,
            flight,
            market or study.to_market(),
            service,
            study.to_tolerances(),
        )

    return verdict
