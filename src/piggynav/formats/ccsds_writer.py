"""CCSDS Orbit Data Messages: the constellation as OMM, and a satellite's transfer as OEM.

Our inertial frame is TEME, which the standard allows only for SGP4's elements. So that equal
results give equal files, a message's CREATION_DATE is the start of service.
"""

import math
import re
from collections.abc import Mapping
from xml.etree import ElementTree

import numpy as np
from sgp4.earth_gravity import wgs72

from piggynav.errors import PiggynavError
from piggynav.formats.columns_text import characters, fixed_point, joined
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer
from piggynav.orbits.celestial import to_eme2000
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import TURN, to_elements
from piggynav.orbits.sgp4_elements import FIT_KM, fitted_sgp4, miss_in_km, sgp4_in_step
from piggynav.orbits.short_period import osculating_state
from piggynav.orbits.time import DAY, to_datetime, to_times
from piggynav.verification.track import stretch_states, stretches

_ORIGINATOR = "PIGGYNAV"
_FRAME = {"CENTER_NAME": "EARTH", "REF_FRAME": "TEME", "TIME_SYSTEM": "UTC"}
_FIRST_NUMBER = 80000  # tools need a catalogue number; these satellites have none of their own
_SCHEMA = {
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:noNamespaceSchemaLocation": "https://sanaregistry.org/r/ndmxml_unqualified/ndmxml-2.0.0-master-2.0.xsd",
}
# By frame: the version and the interpolation. GMAT reads only version 1.0, and only Lagrange's.
_OEM_FORMS = {"TEME": ("2.0", "HERMITE"), "EME2000": ("1.0", "LAGRANGE")}
_LAGRANGE_STEP = 0.17  # of the time in which the satellite turns through a radian at perigee
_DEGREE = 7
_DECIMALS = (6, 6, 6, 9, 9, 9)  # of a state


def omm_text(constellation: Constellation, earth: Earth) -> str:
    """One NDM in XML, with an OMM of SGP4 mean elements for each satellite.

    They are fitted to the state whose J2 mean elements are the design's. That holds under either
    physics preset: it is the state that keeps the pattern in a tool that has short-period terms.
    """
    # SGP4 has its own mu. Scaling the orbit by a few metres keeps the period, and so the slot.
    scale = (wgs72.mu / earth.mu) ** (1.0 / 3.0)
    ndm = ElementTree.Element("ndm", _SCHEMA)
    for index, elements in zip(constellation.numbers.tolist(), constellation.elements, strict=True):
        state = scale * osculating_state(elements, earth)
        fitted = fitted_sgp4(state, constellation.epoch)
        if fitted is None:
            raise PiggynavError(f"no SGP4 elements give the state of satellite {index}, so it has no OMM")
        miss = miss_in_km(fitted, state)
        nearest = f". It comes no nearer than {miss:.1f} km, so close to the equator" * (miss >= FIT_KM)
        _, motion, e, *angles, _ = sgp4_in_step(fitted, elements, earth)
        inclination, raan, perigee, anomaly = (
            f"{round(math.degrees(each), 9) % 360.0:.9f}" for each in angles
        )
        segment = {
            "metadata": {**_identity(index, constellation.epoch), **_FRAME, "MEAN_ELEMENT_THEORY": "SGP4"},
            "data": {
                "meanElements": {
                    "COMMENT": f"Planned orbit: SGP4 fitted to its state and period, with no drag{nearest}",
                    "EPOCH": _stamp(constellation.epoch),
                    "MEAN_MOTION": f"{motion * 1440.0 / TURN:.12f}",
                    "ECCENTRICITY": f"{e:.12f}",
                    "INCLINATION": inclination,
                    "RA_OF_ASC_NODE": raan,
                    "ARG_OF_PERICENTER": perigee,
                    "MEAN_ANOMALY": anomaly,
                },
                "tleParameters": {
                    "EPHEMERIS_TYPE": 0,
                    "CLASSIFICATION_TYPE": "U",
                    "NORAD_CAT_ID": _FIRST_NUMBER + index,
                    "ELEMENT_SET_NO": 1,
                    "REV_AT_EPOCH": 0,
                    "BSTAR": 0,
                    "MEAN_MOTION_DOT": 0,
                    "MEAN_MOTION_DDOT": 0,
                },
            },
        }
        omm = ElementTree.SubElement(ndm, "omm", id="CCSDS_OMM_VERS", version="2.0")
        _fill(omm, {"header": _header(constellation.epoch), "body": {"segment": segment}})
    ElementTree.indent(ndm)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(ndm, encoding="unicode")}\n'


def _fill(parent: ElementTree.Element, children: Mapping[str, object]) -> None:
    for tag, content in children.items():
        child = ElementTree.SubElement(parent, tag)
        if isinstance(content, Mapping):
            _fill(child, content)
        else:
            child.text = str(content)


def oem_text(
    satellite: int, ride: tuple[Launch, Transfer], flight: Flight, step: float = 600.0, frame: str = "EME2000"
) -> str:
    """The transfer of one satellite, counted from 1, in KVN: an OEM is about a single object.

    Each segment is one coast or one spell of thrust, in equal steps of at most `step` s. In the `frame`
    EME2000, which other tools read, the steps are also short enough to interpolate positions alone.
    """
    if frame not in _OEM_FORMS:
        raise ValueError(f"frame should be {' or '.join(_OEM_FORMS)}, not {frame!r}")
    version, interpolation = _OEM_FORMS[frame]
    launch, transfer = ride
    name = re.sub(r"[^ -~]", "?", launch.id)[:100]  # KVN is printable ASCII
    lines = [
        f"CCSDS_OEM_VERS = {version}",
        f"COMMENT Planned transfer from launch {name}, under point mass and J2",
    ]
    lines += _assignments(_header(flight.end))
    segments, arcs = [], transfer.thrust_arcs
    for stretch in stretches(transfer, arcs):
        start, stop = transfer.epochs[list(stretch)]
        seconds = (stop - start) * DAY
        if seconds >= 1e-3:  # a shorter coast has too few microseconds for its times to differ
            longest = min(step, _lagrange_step(transfer, stretch, flight)) if frame == "EME2000" else step
            times = np.linspace(0.0, seconds, max(_DEGREE, math.ceil(seconds / longest)) + 1)
            states = stretch_states(transfer, stretch, times, flight)
            segments.append(
                (start + times / DAY, states, _thrust_comment(transfer, stretch) * (stretch in arcs))
            )
    for epochs, states, comment in segments or [(transfer.epochs[-1:], transfer.states_after()[-1:], [])]:
        states = to_eme2000(states, epochs) if frame == "EME2000" else states
        metadata = {
            **_identity(satellite, flight.end),
            **_FRAME | {"REF_FRAME": frame},
            "START_TIME": _stamp(epochs[0]),
            "STOP_TIME": _stamp(epochs[-1]),
            "INTERPOLATION": interpolation,
            "INTERPOLATION_DEGREE": _DEGREE,
        }
        lines += ["", "META_START", *_assignments(metadata), "META_STOP", *comment, ""]  # as GMAT needs
        lines.append(joined([characters(_stamps(epochs)), *map(fixed_point, states.T, _DECIMALS)]))
    return "\n".join(lines) + "\n"


def _lagrange_step(transfer: Transfer, stretch: tuple[int, int], flight: Flight) -> float:
    steps = []
    for state in (transfer.states_after()[stretch[0]], transfer.states[stretch[1]]):
        a, e, *_ = to_elements(state, flight.earth.mu)
        perigee = a * (1.0 - e)
        # An ellipse bends sharply at its perigee, and its higher derivatives grow faster still.
        steps.append(_LAGRANGE_STEP * math.sqrt(perigee**3 / flight.earth.mu) / (1.0 + 4.0 * math.sqrt(e)))
    return min(steps)


def _thrust_comment(transfer: Transfer, stretch: tuple[int, int]) -> list[str]:
    if transfer.thrusting is None:
        return []
    force, _, delta_v = (values[slice(*stretch)] for values in transfer.thrusting)
    return [f"COMMENT Thrust arc of {1e3 * delta_v.sum():.3f} m/s, at a mean of {1e3 * force.mean():.3f} mN"]


def _assignments(values: Mapping[str, object]) -> list[str]:
    return [f"{key} = {value}" for key, value in values.items()]


def _header(epoch: float) -> dict[str, str]:
    return {"CREATION_DATE": _stamp(epoch), "ORIGINATOR": _ORIGINATOR}


def _identity(index: int, epoch: float) -> dict[str, str]:
    """Tools parse OBJECT_ID as an international designator. No year has a launch 000."""
    piece, left = "", index
    while left:
        left, letter = divmod(left - 1, 24)
        piece = "ABCDEFGHJKLMNPQRSTUVWXYZ"[letter] + piece
    return {"OBJECT_NAME": f"PIGGYNAV {index}", "OBJECT_ID": f"{to_datetime(epoch).year}-000{piece}"}


def _stamp(epoch: float) -> str:
    return str(_stamps(np.array([epoch]))[0])


def _stamps(epochs: np.ndarray) -> np.ndarray:
    return np.datetime_as_string(to_times(epochs))
