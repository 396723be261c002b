"""Constellations, launches, manifests and transfers, as stored. Angles stay in rad, so nothing is rounded."""

from collections.abc import Sequence

import numpy as np

from piggynav.formats.stored.netcdf import EPOCH, Stored, Variable, Variables
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.mission.transfer import Thrusting, Transfer

LAUNCH_FLAGS = ("dedicated", "by_seat", "node_known", "keeps_local_time", "dated", "seats_known")
_ELEMENTS = (
    ("a", "mean semi-major axis", "km"),
    ("e", "mean eccentricity", "1"),
    ("inclination", "mean inclination", "rad"),
    ("raan", "mean right ascension of the ascending node", "rad"),
    ("argp", "mean argument of perigee", "rad"),
    ("mean_anomaly", "mean anomaly", "rad"),
)


def element_variables(dimensions: str, elements: np.ndarray, prefix: str = "") -> Variables:
    return {
        prefix + name: Variable(dimensions, elements[..., column], long_name, units)
        for column, (name, long_name, units) in enumerate(_ELEMENTS)
    }


def stored_elements(stored: Stored, prefix: str = "") -> np.ndarray:
    return np.stack([stored[prefix + name] for name, _, _ in _ELEMENTS], axis=-1)


def constellation_variables(constellation: Constellation) -> Variables:
    return {
        "satellite": Variable("satellite", constellation.numbers, "satellite number"),
        "epoch": Variable("", constellation.epoch, "epoch of the elements", EPOCH),
        **element_variables("satellite", constellation.elements),
    }


def stored_constellation(stored: Stored) -> Constellation:
    return Constellation(
        float(stored["epoch"]), stored_elements(stored), numbers=stored["satellite"].reshape(-1)
    )


def launch_variables(launches: Sequence[Launch], prefix: str = "") -> Variables:
    def column(name: str, long_name: str, units: str | None = "1") -> tuple[str, Variable]:
        return prefix + name, Variable("launch", [getattr(x, name) for x in launches], long_name, units)

    columns = (
        column("id", "launch identifier", None),
        column("name", "launch name", None),
        column("epoch", "date of the launch and of its elements", EPOCH),
        column("seats", "satellites that it can carry"),
        column("price", "price of the launch, with every seat taken; NaN if it has none"),
        column("dedicated", "1 for a dedicated launch, 0 for a piggyback"),
        column("by_seat", "1 if only the seats taken are paid for"),
        column("node_known", "0 if the RAAN is only assumed"),
        column("keeps_local_time", "1 if a later date keeps the node's local time, 0 if it keeps the RAAN"),
        column("dated", "0 if the date is only assumed"),
        column("seats_known", "0 if the seats are the study's"),
    )
    elements = np.reshape([launch.elements for launch in launches], (-1, 6))
    return {**dict(columns), **element_variables("launch", elements, prefix)}


def stored_launches(stored: Stored, prefix: str = "") -> list[Launch]:
    columns = {name: stored[prefix + name].tolist() for name in ("id", "epoch", "seats", "price", "name")}
    columns |= {flag: stored[prefix + flag].astype(bool).tolist() for flag in LAUNCH_FLAGS}
    return [
        Launch(elements=elements, **{name: values[k] for name, values in columns.items()})
        for k, elements in enumerate(stored_elements(stored, prefix))
    ]


def manifest_variables(
    constellation: Constellation, rides: Sequence[Launch], delta_v: np.ndarray, spares: Sequence[Launch] = ()
) -> Variables:
    launches = {launch.id: launch for launch in (*rides, *spares)}
    index = np.array([list(launches).index(launch.id) for launch in (*rides, *spares)], int)
    return {
        **constellation_variables(constellation),
        **launch_variables(list(launches.values()), "launch_"),
        "launch_index": Variable("satellite", index[: len(rides)], "the satellite's launch, counted from 0"),
        "spare_launch_index": Variable("spare", index[len(rides) :], "the spare's launch, counted from 0"),
        "proved_delta_v": Variable(
            "satellite", delta_v, "Δv of the trial flight that proved the ride", "km s-1"
        ),
    }


def stored_rides(stored: Stored, of_spares: bool = False) -> list[Launch]:
    """The launch of each satellite of a manifest that has a slot, or of each spare."""
    launches = stored_launches(stored, "launch_")
    return [launches[k] for k in stored["spare_launch_index" if of_spares else "launch_index"]]


def transfer_variables(transfer: Transfer) -> Variables:
    variables = {
        "time": Variable("node", transfer.epochs, "time of the node (UTC)", EPOCH),
        "position": Variable("node axis", transfer.states[:, :3], "inertial position", "km"),
        "velocity": Variable(
            "node axis", transfer.states[:, 3:], "inertial velocity before the burn", "km s-1"
        ),
        "burn": Variable(
            "node axis", transfer.burns, "inertial burn; zero where a coast is divided", "km s-1"
        ),
        "mass": Variable("node", transfer.masses, "mass after the burn", "kg"),
        "delta_v": Variable("", transfer.delta_v, "sum of the burns", "km s-1"),
    }
    if transfer.thrusting is not None:
        force, steering, delta_v = transfer.thrusting
        law = "thrust direction (radial, along-track, normal), as multiples of (1, cos u, sin u)"
        variables["thrust"] = Variable("node", force, "mean thrust until the next node", "N")
        variables["steering"] = Variable("node axis term", steering, law)
        variables["thrust_delta_v"] = Variable("node", delta_v, "Δv of that thrust", "km s-1")
    return variables


def stored_transfer(stored: Stored) -> Transfer:
    states = np.hstack([stored["position"], stored["velocity"]])
    thrusting = None
    if "thrust" in stored.values:
        thrusting = Thrusting(stored["thrust"], stored["steering"], stored["thrust_delta_v"])
    return Transfer(
        stored["time"], states, stored["burn"], stored["mass"], thrusting, int(stored.attributes["satellite"])
    )
