"""CCSDS Orbit Data Messages: the constellation as OMM, and a satellite's transfer as OEM.

The inertial frame is TEME, the one that Greenwich mean sidereal time turns into the Earth's. So that
equal results give equal files, a message's CREATION_DATE is the start of service.
"""

import math
import re
from collections.abc import Mapping
from xml.etree import ElementTree

import numpy as np
from sgp4.earth_gravity import wgs72

from piggynav.coverage.existing import sgp4_record
from piggynav.errors import PiggynavError
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import TURN, to_elements
from piggynav.orbits.short_period import osculating_state
from piggynav.orbits.time import DAY, to_datetime
from piggynav.verification.track import stretch_states, stretches

_ORIGINATOR = "PIGGYNAV"
_FRAME = {"CENTER_NAME": "EARTH", "REF_FRAME": "TEME", "TIME_SYSTEM": "UTC"}
_FIRST_NUMBER = 80000  # tools need a catalogue number; these satellites have none of their own
_FIT = 0.05  # km; SGP4 raises an eccentricity under 1e-6 to that, so some states are metres out of reach
_DEGREE = 7


def omm_text(constellation: Constellation, earth: Earth) -> str:
    """One NDM in XML, with an OMM of SGP4 mean elements for each satellite.

    They are fitted to the state whose J2 mean elements are the design's. That holds under either
    physics preset: it is the state that keeps the pattern in a tool that has short-period terms.
    """
    # SGP4 has its own mu. Scaling the orbit by a few metres keeps the period, and so the slot.
    scale = (wgs72.mu / earth.mu) ** (1.0 / 3.0)
    ndm = ElementTree.Element("ndm")
    for index, elements in enumerate(constellation.elements, 1):
        fitted = _fit_sgp4(scale * osculating_state(elements, earth), constellation.epoch)
        if fitted is None:
            raise PiggynavError(f"no SGP4 elements give the state of satellite {index}, so it has no OMM")
        motion, e, *angles = fitted
        inclination, raan, perigee, anomaly = (
            f"{round(math.degrees(each), 9) % 360.0:.9f}" for each in angles
        )
        segment = {
            "metadata": {**_identity(index, constellation.epoch), **_FRAME, "MEAN_ELEMENT_THEORY": "SGP4"},
            "data": {
                "meanElements": {
                    "COMMENT": "Planned orbit: SGP4 fitted to its state at EPOCH, with no drag",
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


def _fit_sgp4(state: np.ndarray, epoch: float) -> np.ndarray | None:
    """Mean motion in rad/min, e, i, RAAN, perigee and anomaly with which SGP4 starts from `state`.

    The guess is corrected as a Cartesian state, which circular and equatorial orbits do not upset.
    """
    guess, best, least = state.copy(), None, _FIT
    for _ in range(20):
        a, *shape = to_elements(guess, wgs72.mu)
        if not a > 0.0:
            break
        elements = np.array([60.0 * math.sqrt(wgs72.mu / a**3), *shape])
        error, position, velocity = sgp4_record(np.array([epoch, *elements, 0.0])).sgp4_tsince(0.0)
        if error:
            break
        miss = state - np.array([*position, *velocity])
        size = math.hypot(*miss[:3], *(miss[3:] * 60.0 / elements[0]))
        if size < least:
            best, least = elements, size
        guess += miss
    return best


def _fill(parent: ElementTree.Element, children: Mapping[str, object]) -> None:
    for tag, content in children.items():
        child = ElementTree.SubElement(parent, tag)
        if isinstance(content, Mapping):
            _fill(child, content)
        else:
            child.text = str(content)


def oem_text(satellite: int, ride: tuple[Launch, Transfer], flight: Flight, step: float = 600.0) -> str:
    """The transfer of one satellite, counted from 1, in KVN: an OEM is about a single object.

    Each segment is one coast or one spell of thrust, in equal steps of at most `step` s.
    """
    launch, transfer = ride
    name = re.sub(r"[^ -~]", "?", launch.id)[:100]  # KVN is printable ASCII
    lines = ["CCSDS_OEM_VERS = 2.0", f"COMMENT Planned transfer from launch {name}, under point mass and J2"]
    lines += _assignments(_header(flight.end))
    segments = []
    for stretch in stretches(transfer):
        start, stop = transfer.epochs[list(stretch)]
        seconds = (stop - start) * DAY
        if seconds >= 1e-3:  # a shorter coast has too few microseconds for its times to differ
            times = np.linspace(0.0, seconds, max(_DEGREE, math.ceil(seconds / step)) + 1)
            states = stretch_states(transfer, stretch, times, flight)
            segments.append((start + times / DAY, states, _thrust_comment(transfer, stretch)))
    for epochs, states, comment in segments or [(transfer.epochs[-1:], transfer.states_after()[-1:], [])]:
        metadata = {
            **_identity(satellite, flight.end),
            **_FRAME,
            "START_TIME": _stamp(epochs[0]),
            "STOP_TIME": _stamp(epochs[-1]),
            "INTERPOLATION": "HERMITE",
            "INTERPOLATION_DEGREE": _DEGREE,
        }
        lines += ["", "META_START", *comment, *_assignments(metadata), "META_STOP", ""]
        lines += [
            "{} {:.6f} {:.6f} {:.6f} {:.9f} {:.9f} {:.9f}".format(_stamp(epoch), *state)
            for epoch, state in zip(epochs.tolist(), states.tolist(), strict=True)
        ]
    return "\n".join(lines) + "\n"


def _thrust_comment(transfer: Transfer, stretch: tuple[int, int]) -> list[str]:
    if transfer.thrusting is None or stretch not in transfer.thrust_arcs:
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
    return to_datetime(epoch).replace(tzinfo=None).isoformat(timespec="microseconds")
