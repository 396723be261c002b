"""The other evaluators, for kernel.py, which runs this in their own environment.

    python peers.py WORK.npz

Each line read names a peer. It is run once, and a line of JSON gives its CPU time and its answers.
"""

import json
import sys
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np

WORK = dict(np.load(sys.argv[1]))
RADIUS, _, INCLINATION, RAAN, _, ANOMALY = WORK["elements"].T


def vectorised_numpy() -> Callable[[], np.ndarray]:
    """The obvious float64 code, a site at a time. It is given the positions."""

    def gdop(site: np.ndarray) -> np.ndarray:
        sight = WORK["positions"] - site
        sight /= np.linalg.norm(sight, axis=-1, keepdims=True)
        visible = sight @ (site / np.linalg.norm(site)) >= np.sin(WORK["mask"])
        h = np.concatenate([sight, np.ones_like(sight[..., :1])], axis=-1) * visible[..., None]
        return np.sqrt(np.trace(np.linalg.inv(h.swapaxes(1, 2) @ h), axis1=1, axis2=2))

    return lambda: np.array([gdop(site) for site in WORK["sites"]])


def kshana() -> Callable[[], np.ndarray]:
    """Without J2, for its drift is not ours. It works out four DOPs, and returns each cell's mean."""
    import kshana

    south, north, west, east, step = WORK["box"]
    lines = ['kind = "constellation-design"', "j2 = false", "track_points = 2", "max_tracks = 1"]
    settings = {
        "duration_s": len(WORK["times"]) * WORK["times"][1],
        "step_s": WORK["times"][1],
        "grid_step_deg": step,
    }
    settings |= {"lat_min_deg": south, "lat_max_deg": north, "lon_min_deg": west, "lon_max_deg": east}
    lines += [
        f"{key} = {float(value)}"
        for key, value in (settings | {"mask_deg": np.degrees(WORK["mask"])}).items()
    ]
    lines += ["[[constellation]]", 'name = "ours"']
    for radius, *angles in zip(RADIUS, INCLINATION, RAAN - WORK["greenwich"], ANOMALY, strict=True):
        lines += ["[[constellation.satellite]]", f"semi_major_axis_km = {radius}"]
        names = ("inclination_deg", "raan_deg", "mean_anomaly_deg")
        lines += [f"{name} = {angle % 360}" for name, angle in zip(names, np.degrees(angles), strict=True)]
    scenario = "\n".join(lines)
    return lambda: np.ravel(json.loads(kshana.run(scenario))["grid"]["mean_gdop"])


def orekit() -> Callable[[], np.ndarray]:
    """Every site at the first 20 times. It is given the positions, as orbits at their own epochs."""
    import jpype
    import orekit_jpype

    orekit_jpype.initVM()
    java = jpype.JPackage("org")
    kit, vector = java.orekit, java.hipparchus.geometry.euclidean.threed.Vector3D
    frame, date = kit.frames.FramesFactory.getGCRF(), kit.time.AbsoluteDate.ARBITRARY_EPOCH
    earth = kit.bodies.OneAxisEllipsoid(1e3 * np.linalg.norm(WORK["sites"][0]), 0.0, frame)
    points = [kit.bodies.GeodeticPoint(*angles, 0.0) for angles in WORK["angles"]]
    computers = [
        kit.gnss.DOPComputer.create(earth, point).withMinElevation(float(WORK["mask"])) for point in points
    ]

    def sky(snapshot: np.ndarray) -> object:
        states = [kit.utils.PVCoordinates(vector(*1e3 * each), vector(1e3, 2e3, 3e3)) for each in snapshot]
        orbits = [kit.orbits.CartesianOrbit(state, frame, date, 4e14) for state in states]
        return jpype.JClass("java.util.ArrayList")(
            [kit.propagation.analytical.KeplerianPropagator(o) for o in orbits]
        )

    skies = [sky(snapshot) for snapshot in WORK["positions"][:20]]
    return lambda: np.array(
        [[computer.compute(date, each).getGdop() for each in skies] for computer in computers]
    )


def tatc() -> Callable[[], np.ndarray]:
    """The first two sites over the first day, through SGP4 and on WGS84: near our input, but not it."""
    from tatc.analysis import DopMethod, compute_dop
    from tatc.schemas import CircularOrbit, Point, Satellite

    start = datetime(2000, 1, 1, tzinfo=UTC) + timedelta(days=float(WORK["epoch"]))
    times = [start + timedelta(seconds=seconds) for seconds in WORK["times"][:721]]
    orbits = [
        CircularOrbit(
            mean_altitude=1e3 * radius - 6371008.8,
            inclination=np.degrees(inclination),
            right_ascension_ascending_node=np.degrees(raan),
            true_anomaly=np.degrees(anomaly),
            epoch=start,
        )
        for radius, inclination, raan, anomaly in zip(RADIUS, INCLINATION, RAAN, ANOMALY, strict=True)
    ]
    satellites = [Satellite(name=str(k), orbit=orbit) for k, orbit in enumerate(orbits)]
    points = [
        Point(id=k, latitude=lat, longitude=lon)
        for k, (lat, lon) in enumerate(np.degrees(WORK["angles"][:2]))
    ]
    mask = np.degrees(WORK["mask"])
    return lambda: np.array(
        [compute_dop(times, point, satellites, mask, DopMethod.GDOP)["dop"] for point in points]
    )


@cache
def prepared(name: str) -> Callable[[], np.ndarray]:
    return {"NumPy": vectorised_numpy, "kshana": kshana, "Orekit": orekit, "TAT-C": tatc}[name]()


for line in sys.stdin:
    try:
        run = prepared(line.strip())
    except Exception as error:  # such as no Java
        print(json.dumps({"error": repr(error)}), flush=True)
        continue
    began = time.process_time()
    answers = run()
    print(json.dumps({"seconds": time.process_time() - began, "answers": answers.tolist()}), flush=True)
