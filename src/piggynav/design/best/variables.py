"""A draft as an optimiser's variables, and the population that starts from it."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from piggynav.deployment.offer import Offer
from piggynav.deployment.options import parking_table
from piggynav.deployment.reach import raan_window
from piggynav.design.best.draft import Draft, Part
from piggynav.design.best.tuning import BEST
from piggynav.design.failure_counter import FailureCounter
from piggynav.design.families import Family, Ride, Supply
from piggynav.design.objective import Objective
from piggynav.design.search_space import Range
from piggynav.design.tuning import TUNING
from piggynav.mission.shell import Plane, Shell
from piggynav.orbits.elements import ANOMALY, INCLINATION, PERIGEE, RAAN, TURN, A, E, wrap
from piggynav.orbits.secular import size_in_step

_ORBIT = ("a", "perigee radius", "inclination", "perigee")  # the first variables of each shell
_ANGLES = ("raan", "phase", "step in phase", "perigee of")  # how the names of those that go round begin
_LEAST_ECCENTRICITY = 1e-3


class _Taken(NamedTuple):
    """The RAANs of the planes so far, and the arc that further ones should keep within."""

    raans: list[float]
    middle: float
    span: float


class Variables:
    """Each shell has those of `_ORBIT`. Then come a RAAN and a phase for each free plane or, for a regular
    shell, those of its first plane and the steps in both from one plane to the next."""

    def __init__(self, draft: Draft, supply: Supply) -> None:
        self.draft, self.supply = draft, supply
        self.bounds: dict[str, Range] = {}
        self._columns = []  # of each shell
        for number, part in enumerate(draft.parts):
            bounds = self._orbit_bounds(part) | self._plane_bounds(part.shell)
            self._columns.append(slice(len(self.bounds), len(self.bounds) + len(bounds)))
            self.bounds |= {f"{name} of shell {number}": each for name, each in bounds.items()}
        self._periodic = frozenset(name for name in self.bounds if name.startswith(_ANGLES))
        sizes = np.array([plane.satellites for plane in draft.planes])
        self._plane_of = np.repeat(np.arange(len(sizes)), sizes)
        self._along = np.concatenate([TURN * np.arange(size) / size for size in sizes])

    def _family(self, part: Part) -> Family:
        return self.supply.families[part.family]

    def _inclinations(self, part: Part) -> Range:
        """Planes that are freed may keep their pattern's."""
        family, own = self._family(part), part.shell.inclination
        low, high = family.inclinations if self.draft.regular else family.free_inclinations
        return float(np.fmin(low, own)), float(np.fmax(high, own))

    def _orbit_bounds(self, part: Part) -> dict[str, Range]:
        family, satellites = self._family(part), part.shell.satellites
        if family.ellipses is not None:
            highest, flight = family.ellipses[:, A].max(), self.supply.offer.flight
            bounds = [
                (family.lowest, highest),
                (flight.final_radii[0], highest),
                family.inclinations,
                (0.0, TURN),
            ]
        else:
            # A design needs a choice of launches, and room for its shells to keep apart.
            apart = 2.0 * (len(self.draft.parts) - 1) * self.supply.offer.flight.mission.min_separation
            lowest = TUNING.under_reach * family.reach(2 * satellites) - apart
            highest = family.reach(satellites)
            floor = self.supply.offer.flight.earth.radius + self.supply.offer.flight.spacecraft.min_altitude
            lowest = min(highest, max(lowest, family.lowest, floor + TUNING.over_least_altitude))
            bounds = [(lowest, highest), (0.0, 0.0), self._inclinations(part), (0.0, 0.0)]
        return dict(zip(_ORBIT, bounds, strict=True)) | ({"a": (0.0, 0.0)} if part.in_step else {})

    def _plane_bounds(self, shell: Shell) -> dict[str, Range]:
        planes = shell.planes[:1] if self.draft.regular else shell.planes
        bounds = {f"raan {k}": (0.0, TURN) for k in range(len(planes))}
        bounds |= {f"phase {k}": (0.0, TURN / plane.satellites) for k, plane in enumerate(planes)}
        if self.draft.regular:
            (raan, phase), widest = _steps(shell), TURN / len(shell.planes)
            delta = abs(raan - widest) < 1e-9  # its phasing is a needle, so both steps are held
            bounds["step in raan"] = (raan, raan) if delta else (0.0, widest)
            bounds["step in phase"] = (phase, phase) if delta else bounds["phase 0"]
        return bounds

    def offer(self) -> Offer:
        """With only the launches that can matter."""
        kept = set()
        for part in self.draft.parts:
            lowest = self._orbit_bounds(part._replace(in_step=False))["a"][0]
            kept |= {ride.launch.id for ride in self._family(part).rides if ride.a >= lowest}
        offer = self.supply.offer
        return replace(offer, launches=tuple(launch for launch in offer.launches if launch.id in kept))

    def objective(self, counter: FailureCounter, offer: Offer, cost_cap: float) -> Objective:
        return Objective(self.bounds, self._periodic, self.elements, counter, offer, cost_cap)

    def _planes(self, points: np.ndarray) -> np.ndarray:
        """The mean elements of each plane's first satellite, [member, plane, 6]."""
        shells: list[np.ndarray] = []
        for part, columns in zip(self.draft.parts, self._columns, strict=True):
            count, own = len(part.shell.planes), points[:, columns]
            (a, perigee_radius, inclination, perigee), rest = own[:, : len(_ORBIT)].T, own[:, len(_ORBIT) :]
            elliptic = self._family(part).ellipses is not None
            e = (
                np.maximum(
                    1.0 - perigee_radius / (shells[0][:, 0, A] if part.in_step else a), _LEAST_ECCENTRICITY
                )
                * elliptic
            )
            if part.in_step:
                a = size_in_step(shells[0][:, 0], e, inclination, self.supply.offer.flight.earth)
            planes = np.empty((len(points), count, 6))
            planes[..., [A, E, INCLINATION, PERIGEE]] = np.column_stack([a, e, inclination, perigee])[:, None]
            if self.draft.regular:
                planes[..., RAAN] = rest[:, :1] + rest[:, 2:3] * np.arange(count)
                planes[..., ANOMALY] = rest[:, 1:2] + rest[:, 3:4] * np.arange(count)
            else:
                planes[..., RAAN], planes[..., ANOMALY] = rest[:, :count], rest[:, count:]
            # A phase is a mean argument of latitude, so that a perigee can move and leave it alone.
            planes[..., ANOMALY] -= planes[..., PERIGEE]
            shells.append(planes)
        planes = np.concatenate(shells, axis=1)
        planes[..., RAAN:] %= TURN
        return planes

    def elements(self, points: np.ndarray) -> np.ndarray:
        elements = self._planes(points).take(self._plane_of, axis=1)
        anomalies = elements[..., ANOMALY] + self._along
        elements[..., ANOMALY] = anomalies - TURN * (anomalies >= TURN)
        return elements

    def chosen(self, point: np.ndarray) -> Draft:
        """The draft with these values."""
        firsts, parts = iter(self._planes(point[None])[0].tolist()), []
        for part in self.draft.parts:
            rows = [(plane.satellites, next(firsts)) for plane in part.shell.planes]
            a, e, inclination, _, perigee, _ = rows[0][1]
            planes = tuple(Plane(satellites, row[RAAN], row[ANOMALY]) for satellites, row in rows)
            parts.append(part._replace(shell=Shell(a, e, inclination, perigee, planes)))
        return self.draft._replace(parts=tuple(parts))

    def scattered(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Points near what the draft has chosen, the first of them on it. What is open is drawn at
        random, but within one choice of launches, so that all members number their planes alike."""
        nearness = rng.uniform(0.0, 1.0, (count, 1)) * (np.arange(count) > 0)[:, None]
        columns: list[np.ndarray] = []
        raans = [plane.raan for plane in self.draft.planes if not math.isnan(plane.raan)]
        size = math.nan  # of the first shell
        # Planes that crowd into half of the equator, as a star's do, are a basin that an even spread misses.
        arc = (rng.uniform(0.0, TURN), min(rng.uniform(*BEST.arc), TURN) if self.draft.blank else TURN)
        taken = _Taken(raans, *arc)
        for part in self.draft.parts:
            orbit, rides = self._orbit(part, size if part.in_step else math.nan, rng)
            size = orbit[A] if math.isnan(size) else size
            middle = np.array([orbit[A], orbit[A] * (1.0 - orbit[E]), orbit[INCLINATION], orbit[PERIGEE]])
            spread = np.array(BEST.orbit_scatter) * [
                orbit[A],
                orbit[A],
                np.ptp(self._inclinations(part)),
                1.0,
            ]
            opened = math.isnan(part.shell.a)
            points = middle + spread * rng.normal(size=(count, len(_ORBIT))) * (1.0 if opened else nearness)
            if opened:
                points[:, 0] = orbit[A] - np.abs(points[:, 0] - orbit[A])
            if opened and self.draft.regular:  # the orbit at which its pattern was chosen
                points[:2] = middle
                points[:2, 0] = self._family(part).reach(part.shell.satellites)
            columns += [points, self._scattered_planes(part.shell, orbit, rides, taken, nearness, rng)]
        points, (low, high) = np.hstack(columns), np.array(list(self.bounds.values())).T
        periodic = np.array([name in self._periodic for name in self.bounds])
        return np.where(
            periodic & (high > low), points % np.maximum(high, 1e-300), np.clip(points, low, high)
        )

    def _orbit(self, part: Part, size: float, rng: np.random.Generator) -> tuple[np.ndarray, list[Ride]]:
        """Mean elements for the shell, of this size unless it is NaN, and the rides that reach so high."""
        shell, family = part.shell, self._family(part)
        orbit = np.array([shell.a, shell.e, shell.inclination, 0.0, shell.perigee, 0.0])
        if math.isnan(shell.a) and family.ellipses is not None:
            table = family.ellipses
            if not math.isnan(size):
                table = table[table[:, A] == table[np.argmin(np.abs(table[:, A] - size)), A]]
            orbit = table[
                np.argmax(table[:, -1] * rng.lognormal(0.0, BEST.ellipse_whim, len(table))), :-1
            ].copy()
        elif math.isnan(shell.a):
            highest = family.reach(shell.satellites)
            ample = max(
                family.reach(BEST.choice_of_seats * shell.satellites), (1.0 - BEST.radius_room) * highest
            )
            a = rng.uniform(ample, highest) if math.isnan(size) else min(size, highest)
            orbit = np.array([a, 0.0, family.inclination, 0.0, 0.0, 0.0])
        able = [ride for ride in family.rides if ride.a >= (1.0 - BEST.radius_room) * orbit[A]]
        return orbit, able or list(family.rides)

    def _scattered_planes(
        self,
        shell: Shell,
        orbit: np.ndarray,
        rides: list[Ride],
        taken: _Taken,
        nearness: np.ndarray,
        rng: np.random.Generator,
    ) -> np.ndarray:
        count, planes = len(nearness), shell.planes[:1] if self.draft.regular else shell.planes
        raans, phases = np.empty((2, count, len(planes)))
        for k, plane in enumerate(planes):
            slot = TURN / plane.satellites
            near = rng.normal(size=(2, count)) * nearness.T * BEST.angle_scatter * slot
            raans[:, k], phases[:, k] = plane.raan + near[0], plane.phase + orbit[PERIGEE] + near[1]
            if math.isnan(plane.phase) or (self.draft.regular and math.isnan(plane.raan)):
                phases[:, k] = rng.uniform(0.0, slot, count)
            if self.draft.regular and math.isnan(plane.raan):
                raans[:, k] = rng.uniform(0.0, TURN, count)
            elif math.isnan(plane.raan):
                raans[:, k] = rng.uniform(*self._sector(orbit, rides, taken, rng), count)
        if not self.draft.regular:
            return np.hstack([raans, phases])
        near = rng.normal(size=(count, 2)) * nearness * BEST.angle_scatter * TURN / planes[0].satellites
        return np.hstack([raans, phases, _steps(shell) + near / [max(1.0, 0.25 * len(shell.planes)), 1.0]])

    def _sector(self, orbit: np.ndarray, rides: list[Ride], taken: _Taken, rng: np.random.Generator) -> Range:
        """RAANs for an open plane, in the window of one of these rides and well clear of those `taken`."""
        offer, choices = self.supply.offer, []
        for ride in (rides[k] for k in rng.integers(len(rides), size=BEST.sectors_drawn)):
            (parking,) = parking_table([ride.launch], offer.flight)
            target = np.r_[orbit[A] if orbit[E] else min(orbit[A], ride.a), orbit[E:]]
            middle, half = raan_window(parking, target, offer.fuel)
            half = math.pi if ride.launch.dedicated else min(max(half, BEST.sector[0]), math.pi)
            width = min(half, BEST.sector[1])
            centre = middle + (half - width * (half < math.pi)) * rng.uniform(-1.0, 1.0)
            clear = min((abs(wrap(centre - other)) for other in taken.raans), default=0.0)
            outside = max(0.0, abs(wrap(centre - taken.middle)) - 0.5 * taken.span)
            merit = min(clear, 0.5 * taken.span / len(self.draft.planes)) - outside
            choices.append((merit, rng.random(), centre, width))
        _, _, centre, width = max(choices)
        taken.raans.append(centre)
        return centre - width, centre + width


def _steps(shell: Shell) -> tuple[float, float]:
    """In RAAN and in phase, from one plane of a regular shell to the next. Until the first RAAN is chosen,
    the second stands for the step."""
    if len(shell.planes) == 1:
        return TURN, 0.0
    first, second = shell.planes[:2]
    return (second.raan - np.nan_to_num(first.raan)) % TURN, (second.phase - first.phase) % (
        TURN / first.satellites
    )
