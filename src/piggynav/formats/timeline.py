"""The deployment and the first hours of service as frames, for the report's moving map."""

from collections.abc import Iterable, Sequence

import numpy as np

from piggynav.coverage.existing import Existing
from piggynav.coverage.kernel import Evaluator
from piggynav.coverage.sites import Sites
from piggynav.formats.journey import Stretch, journey_of, on_mean_orbit
from piggynav.formats.stored.measures import TimelineRecord
from piggynav.mission.plan import Plan, Role
from piggynav.mission.rules import Flight
from piggynav.mission.service import Service
from piggynav.orbits.elements import A, period
from piggynav.orbits.time import DAY, greenwich_angle

ON_THE_GROUND, PARKED, ON_ITS_WAY, IN_ITS_SLOT = range(4)
_CONSTRUCTION_FRAMES, _SERVICE_FRAMES = 180, 180
_FRAMES_A_TURN = 120  # in service
_MOST_SITES = 2000


def timeline(
    plan: Plan, sites: Sites, service: Service, flight: Flight, existing: Sequence[Existing]
) -> TimelineRecord:
    """Our satellites that were in orbit already come after the design's own."""
    rides, slots, flying = plan.rides, plan.slots(Role.NEW), plan.slots(Role.IN_ORBIT)
    first = min((launch.on_orbit(flight) for launch, _ in rides), default=flight.start)
    lowest = min(slots[:, A], default=flight.earth.radius)
    step = period(lowest, flight.earth.mu) / _FRAMES_A_TURN / DAY
    epochs = np.r_[
        np.linspace(first, flight.end, _CONSTRUCTION_FRAMES, endpoint=False),
        flight.end + step * np.arange(_SERVICE_FRAMES),
    ]

    end = epochs[-1] + step
    journeys = [
        [
            *journey_of(ride, flight.end, slot, flight),
            on_mean_orbit(flight.end, slot, flight.end, end, flight.earth),
        ]
        for ride, slot in zip(rides, slots, strict=True)
    ]
    journeys += [[on_mean_orbit(flight.end, slot, first, end, flight.earth)] for slot in flying]
    x, y, z = np.reshape([_positions(journey, epochs) for journey in journeys], (-1, len(epochs), 3)).T
    east = np.arctan2(y, x) - np.array([greenwich_angle(epoch) for epoch in epochs])[:, None]

    steps = [(launch.on_orbit(flight), *transfer.epochs[[0, -1]]) for launch, transfer in rides]
    stage = np.full(x.shape, IN_ITS_SLOT, np.int8)
    stage[:, : len(rides)] = (epochs[:, None, None] >= np.reshape(steps, (-1, 3))).sum(axis=2)
    shown = np.unique(np.linspace(0, len(sites) - 1, min(len(sites), _MOST_SITES)).round().astype(int))
    working = [slots[row[: len(slots)] == IN_ITS_SLOT] for row in stage]
    served = _served(
        Evaluator(sites.take(shown), service, epochs[:0]), (epochs - service.start) * DAY, working, existing
    )

    return TimelineRecord(
        time=epochs,
        lat=np.degrees(np.arctan2(z, np.hypot(x, y))).astype(np.float32),
        lon=((np.degrees(east) + 180.0) % 360.0 - 180.0).astype(np.float32),
        radius=np.sqrt(x * x + y * y + z * z).astype(np.float32),
        stage=stage,
        site_index=shown,
        served=served,
    )


def _positions(journey: Iterable[Stretch], epochs: np.ndarray) -> np.ndarray:
    """Inertial, [frame, 3]."""
    positions = np.full((len(epochs), 3), np.nan)
    for stretch in journey:
        seconds = (epochs - stretch.start) * DAY
        if (within := (seconds >= 0.0) & (seconds <= stretch.seconds)).any():
            positions[within] = stretch.states(seconds[within])[:, :3]
    return positions


def _served(
    evaluator: Evaluator, times: np.ndarray, working: list[np.ndarray], existing: Sequence[Existing]
) -> np.ndarray:
    """[frame, site]. Frames with the same satellites at work are evaluated together."""
    counts = np.array([len(elements) for elements in working])
    runs = np.split(np.arange(len(times)), 1 + np.flatnonzero(np.diff(counts)))
    return ~np.hstack([evaluator.at(times[run], existing).failing(working[run[0]]) for run in runs]).T
