"""The deployment as CZML, to watch on a Cesium globe.

Months of low orbits take too many samples to follow every revolution, so a long stretch is filmed as
by a stroboscope: between samples the satellite makes whole revolutions and a little more. Each sample
is a true position at its true time, and between them the viewer moves the satellite slowly along its
true orbit. Short stretches, and the first day of service, are in true motion.
"""

import html
import json
import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from piggynav.coverage.sites import Sites
from piggynav.formats.journey import Stretch, journey_of, on_mean_orbit
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer
from piggynav.orbits.celestial import to_eme2000
from piggynav.orbits.time import DAY, to_iso

_SAMPLES_A_TURN = 12
_DEGREE = 7
_PLAYING_TIME = 300.0  # s for the whole film
_COLOURS = (  # Okabe and Ito's, without black
    (230, 159, 0),
    (86, 180, 233),
    (0, 158, 115),
    (240, 228, 66),
    (0, 114, 178),
    (213, 94, 0),
    (204, 121, 167),
)


def czml_text(
    rides: Sequence[tuple[Launch, Transfer]],
    constellation: Constellation,
    sites: Sites,
    flight: Flight,
    samples: int = 60_000,
) -> str:
    """About `samples` positions, of 35 bytes, cover construction."""
    journeys = [
        list(journey_of(ride, constellation.epoch, slot, flight))
        for ride, slot in zip(rides, constellation.elements, strict=True)
    ]
    turns = sum(stretch.seconds / stretch.period for journey in journeys for stretch in journey)
    skipped = max(0, math.ceil(turns / samples - 1.0 / _SAMPLES_A_TURN))
    colours = {name: k for k, name in enumerate(dict.fromkeys(launch.id for launch, _ in rides))}

    end = flight.end + 1.0
    clock = {
        "interval": _interval(flight.start, end),
        "currentTime": to_iso(flight.start),
        "multiplier": round((end - flight.start) * DAY / _PLAYING_TIME),
        "range": "LOOP_STOP",
    }
    packets: list[dict[str, Any]] = [
        {"id": "document", "name": "Deployment", "version": "1.0", "clock": clock}
    ]
    packets += [_site(index, sites) for index in range(len(sites))]
    for row, ((launch, transfer), journey) in enumerate(zip(rides, journeys, strict=True)):
        service = on_mean_orbit(
            constellation.epoch, constellation.elements[row], flight.end, end, flight.earth
        )
        shots = [shot for stretch in journey for shot in _shots(stretch, skipped)] + list(_shots(service, 0))
        colour = _COLOURS[colours[launch.id] % len(_COLOURS)]
        about = (
            f"Rides launch {html.escape(launch.id)}, leaves it at {to_iso(transfer.epochs[0])} and is in its "
            f"slot at {to_iso(transfer.epochs[-1])}, for {1000.0 * transfer.delta_v:.1f} m/s."
        )
        point: dict[str, Any] = {"pixelSize": 7, "color": {"rgba": [*colour, 255]}}
        if arcs := [transfer.epochs[list(arc)] for arc in transfer.campaigns]:
            spells = " and ".join(f"from {to_iso(start)} to {to_iso(stop)}" for start, stop in arcs)
            about += f" It thrusts {spells}, while it has a white ring."
            switches = [launch.on_orbit(flight), *np.ravel(arcs), end]
            point["outlineColor"] = {"rgba": [255, 255, 255, 255]}
            point["outlineWidth"] = [
                {"interval": _interval(*span), "number": 2 * (k % 2)}
                for k, span in enumerate(pairwise(switches))
            ]
        if skipped:
            about += " Long stretches are a time-lapse that leaves out whole revolutions."
        trail = [{"interval": position["interval"], "number": round(lap / 4)} for position, lap in shots]
        packets.append(
            {
                "id": f"satellite/{constellation.numbers[row]}",
                "name": f"Satellite {constellation.numbers[row]}",
                "description": about,
                "availability": _interval(launch.on_orbit(flight), end),
                "position": [position for position, _ in shots],
                "point": point,
                "path": {
                    "leadTime": 0,
                    "trailTime": trail,
                    "resolution": 300,
                    "material": {"solidColor": {"color": {"rgba": [*colour, 140]}}},
                },
            }
        )
    lines = ",\n".join(json.dumps(packet, separators=(",", ":"), allow_nan=False) for packet in packets)
    return f"[\n{lines}\n]\n".replace("<", "\\u003c")  # so that it may be pasted into a page's script


def _site(index: int, sites: Sites) -> dict[str, Any]:
    degrees = [round(math.degrees(angle[index]), 6) for angle in (sites.longitude, sites.latitude)]
    return {
        "id": f"site/{index + 1}",
        "name": sites.names[index],  # viewers show a name as text, and a description as HTML
        "position": {"cartographicDegrees": [*degrees, round(1000.0 * float(sites.height[index]), 1)]},
        "point": {"pixelSize": 4, "color": {"rgba": [255, 255, 255, 255]}},
    }


def _shots(stretch: Stretch, skipped: int) -> Iterator[tuple[dict[str, Any], float]]:
    """As many time-lapse steps as fit, then the rest in true motion, each with a lap's apparent seconds."""
    true_step = stretch.period / _SAMPLES_A_TURN
    long_step = skipped * stretch.period + true_step
    steps = math.floor(stretch.seconds / long_step)
    cut = steps * long_step if skipped and steps >= _DEGREE else 0.0
    if cut:
        yield _position(stretch, np.linspace(0.0, cut, steps + 1)), _SAMPLES_A_TURN * long_step
    if stretch.seconds - cut > 0.1:
        steps = max(_DEGREE, math.ceil((stretch.seconds - cut) / true_step))
        yield _position(stretch, np.linspace(cut, stretch.seconds, steps + 1)), stretch.period


def _position(stretch: Stretch, times: np.ndarray) -> dict[str, Any]:
    offsets = np.round(times - times[0], 2)
    times = times[0] + offsets
    epochs = stretch.start + times / DAY
    metres = np.rint(1000.0 * to_eme2000(stretch.states(times)[:, :3], epochs)).astype(int)
    rows = zip(offsets.tolist(), metres.tolist(), strict=True)
    return {
        "interval": _interval(epochs[0], epochs[-1] + 0.2 / DAY),  # overlapping the next leaves no gap
        "epoch": to_iso(epochs[0]),
        "referenceFrame": "INERTIAL",
        "interpolationAlgorithm": "LAGRANGE",
        "interpolationDegree": _DEGREE,
        "forwardExtrapolationType": "HOLD",
        "cartesian": [number for offset, position in rows for number in (offset, *position)],
    }


def _interval(start: float, stop: float) -> str:
    return f"{to_iso(start)}/{to_iso(stop)}"
