"""The population that a race starts from: near what a draft has chosen, and at random where it is open."""

import math

import numpy as np

from piggynav.deployment.options import parking_table
from piggynav.deployment.reach import raan_window
from piggynav.design.best.draft import Part
from piggynav.design.best.tuning import RADIUS_ROOM, Tuning
from piggynav.design.best.variables import Variables, steps_of
from piggynav.design.families import FamilyRide
from piggynav.design.search_space import Range
from piggynav.orbits.elements import INCLINATION, PERIGEE, TURN, A, E, wrap

# The spread in size and perigee radius, as shares; in inclination, of its range; and in perigee, in rad.
_ORBIT_SCATTER = (0.003, 0.006, 0.3, 0.12)
_ANGLE_SCATTER = 0.15  # of a chosen plane's RAAN and phase, in slots
_ARC = (math.radians(150.0), math.radians(420.0))  # of RAAN, that new planes keep within
_SECTORS = 8  # that are drawn for an open plane
_SECTOR = (math.radians(10.0), math.radians(30.0))  # the least and most half-width of one


class Scatter:
    """Open planes keep to one choice of launches, so that all members number their planes alike."""

    def __init__(self, variables: Variables, tuning: Tuning, rng: np.random.Generator) -> None:
        members = 16 if variables.draft.regular else 32  # a regular shell has only a few variables
        self.variables, self.draft, self.members, self.rng = variables, variables.draft, members, rng
        self._noise = tuning.noise
        # How far each member strays from what is chosen. The first does not.
        self._straying = rng.uniform(0.0, 1.0, (members, 1)) * (np.arange(members) > 0)[:, None]
        self._raans = [plane.raan for plane in self.draft.planes if not math.isnan(plane.raan)]
        # Planes that crowd into half of the equator, as a star's do, are a basin that an even spread misses.
        self._arc_middle = rng.uniform(0.0, TURN)
        self._arc = min(rng.uniform(*_ARC), TURN) if self.draft.blank and tuning.crowding else TURN

    def points(self) -> np.ndarray:
        columns, leader = [], math.nan
        for part in self.draft.parts:
            orbit = self._orbit(part, leader if part.in_step else math.nan)
            leader = orbit[A] if math.isnan(leader) else leader
            columns += [self._about_orbit(part, orbit), self._planes(part, orbit)]
        return self.variables.within_bounds(np.hstack(columns))

    def _orbit(self, part: Part, size: float) -> np.ndarray:
        """The shell's mean elements. An open one gets about this size, unless that is NaN."""
        shell, family = part.shell, self.variables.family(part)
        if not math.isnan(shell.a):
            return shell.orbit
        if (table := family.ellipses) is not None:
            if not math.isnan(size):
                table = table[table[:, A] == table[np.argmin(np.abs(table[:, A] - size)), A]]
            merits = table[:, -1] * self.rng.lognormal(0.0, 0.4 * self._noise, len(table))
            return table[np.argmax(merits), :-1]
        highest = family.reach(shell.satellites)
        # The lower end leaves a choice of seats.
        ample = max(family.reach(4 * shell.satellites), (1.0 - RADIUS_ROOM) * highest)
        a = self.rng.uniform(ample, highest) if math.isnan(size) else min(size, highest)
        return np.array([a, 0.0, family.inclination, 0.0, 0.0, 0.0])

    def _about_orbit(self, part: Part, orbit: np.ndarray) -> np.ndarray:
        middle = np.array([orbit[A], orbit[A] * (1.0 - orbit[E]), orbit[INCLINATION], orbit[PERIGEE]])
        scales = [orbit[A], orbit[A], np.ptp(self.variables.inclinations(part)), 1.0]
        offsets = np.array(_ORBIT_SCATTER) * scales * self.rng.normal(size=(self.members, len(middle)))
        if not math.isnan(part.shell.a):
            return middle + offsets * self._straying
        points = middle + offsets
        points[:, 0] = orbit[A] - np.abs(points[:, 0] - orbit[A])
        if self.draft.regular:  # two have the orbit at which the pattern was chosen
            points[:2] = middle
            points[:2, 0] = self.variables.family(part).reach(part.shell.satellites)
        return points

    def _planes(self, part: Part, orbit: np.ndarray) -> np.ndarray:
        shell, regular, rng = part.shell, self.draft.regular, self.rng
        planes = shell.planes[:1] if regular else shell.planes
        raans, phases = np.empty((2, self.members, len(planes)))
        for k, plane in enumerate(planes):
            slot = TURN / plane.satellites
            near = rng.normal(size=(2, self.members)) * self._straying.T * _ANGLE_SCATTER * slot
            raans[:, k], phases[:, k] = plane.raan + near[0], plane.phase + orbit[PERIGEE] + near[1]
            if math.isnan(plane.raan):
                phases[:, k] = rng.uniform(0.0, slot, self.members)
                sector = (0.0, TURN) if regular else self._sector(self._rides(part, orbit), orbit)
                raans[:, k] = rng.uniform(*sector, self.members)
        if not regular:
            return np.hstack([raans, phases])
        near = rng.normal(size=(self.members, 2)) * self._straying * _ANGLE_SCATTER * TURN
        near /= planes[0].satellites
        near[:, 0] /= max(1.0, 0.25 * len(shell.planes))  # a step in RAAN adds up from plane to plane
        return np.hstack([raans, phases, steps_of(shell) + near])

    def _rides(self, part: Part, orbit: np.ndarray) -> list[FamilyRide]:
        """Those that reach about so high."""
        rides = self.variables.family(part).rides
        return [ride for ride in rides if ride.a >= (1.0 - RADIUS_ROOM) * orbit[A]] or list(rides)

    def _sector(self, rides: list[FamilyRide], orbit: np.ndarray) -> Range:
        """RAANs for an open plane: in the window of one of these rides, within the arc, clear of others."""
        offer, choices = self.variables.supply.offer, []
        for ride in (rides[k] for k in self.rng.integers(len(rides), size=_SECTORS)):
            (parking,) = parking_table([ride.launch], offer.flight)
            target = np.r_[orbit[A] if orbit[E] else min(orbit[A], ride.a), orbit[E:]]
            middle, half = raan_window(parking, target, offer.fuel)
            half = math.pi if ride.launch.dedicated else min(max(half, _SECTOR[0]), math.pi)
            width = min(half, _SECTOR[1])
            centre = middle + (half - width * (half < math.pi)) * self.rng.uniform(-1.0, 1.0)
            clear = min((abs(wrap(centre - other)) for other in self._raans), default=0.0)
            outside = max(0.0, abs(wrap(centre - self._arc_middle)) - 0.5 * self._arc)
            merit = min(clear, 0.5 * self._arc / len(self.draft.planes)) - outside
            choices.append((merit, self.rng.random(), centre, width))
        _, _, centre, width = max(choices)
        self._raans.append(centre)
        return centre - width, centre + width
