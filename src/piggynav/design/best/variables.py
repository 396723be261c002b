"""A draft as an optimiser's variables."""

from dataclasses import replace

import numpy as np

from piggynav.deployment.offer import Offer
from piggynav.design.best.draft import Draft, Part
from piggynav.design.counter import Counter
from piggynav.design.families import Family, Supply
from piggynav.design.objective import Objective
from piggynav.design.search_space import Range
from piggynav.design.tuning import TUNING
from piggynav.mission.shell import Plane, Shell
from piggynav.orbits.elements import ANOMALY, INCLINATION, PERIGEE, RAAN, TURN, A, E
from piggynav.orbits.secular import size_in_step

_ORBIT = ("a", "perigee radius", "inclination", "perigee")  # the first variables of each shell
_ANGLES = ("raan", "phase", "step in phase", "perigee of")  # how the names of those that go round begin
_LEAST_ECCENTRICITY = 1e-3


class Variables:
    """Each shell has those of `_ORBIT`. Then come a RAAN and a phase for each free plane or, for a regular
    shell, those of its first plane and the steps in both from one plane to the next."""

    def __init__(self, draft: Draft, supply: Supply) -> None:
        self.draft, self.supply, self._flight = draft, supply, supply.offer.flight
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

    def family(self, part: Part) -> Family:
        return self.supply.families[part.family]

    def inclinations(self, part: Part) -> Range:
        """Planes that are freed may keep their pattern's."""
        family, own = self.family(part), part.shell.inclination
        low, high = family.inclinations if self.draft.regular else family.free_inclinations
        return float(np.fmin(low, own)), float(np.fmax(high, own))

    def _orbit_bounds(self, part: Part) -> dict[str, Range]:
        family, satellites = self.family(part), part.shell.satellites
        if family.ellipses is not None:
            perigee_radii = (self._flight.final_radii[0], family.radii[1])
            bounds = [family.radii, perigee_radii, family.inclinations, (0.0, TURN)]
        else:
            # A design needs a choice of launches, and room for its shells to keep apart.
            other_shells = len(self.draft.parts) - 1 + bool(len(self.supply.demand.flying))
            apart = 2.0 * other_shells * self._flight.mission.min_separation
            lowest = TUNING.under_reach * family.reach(2 * satellites) - apart
            highest = family.reach(satellites)
            floor = self._flight.earth.radius + self._flight.spacecraft.min_altitude
            lowest = min(highest, max(lowest, family.radii[0], floor + TUNING.over_least_altitude))
            bounds = [(lowest, highest), (0.0, 0.0), self.inclinations(part), (0.0, 0.0)]
        return dict(zip(_ORBIT, bounds, strict=True)) | ({"a": (0.0, 0.0)} if part.in_step else {})

    def _plane_bounds(self, shell: Shell) -> dict[str, Range]:
        planes = shell.planes[:1] if self.draft.regular else shell.planes
        bounds = {f"raan {k}": (0.0, TURN) for k in range(len(planes))}
        bounds |= {f"phase {k}": (0.0, TURN / plane.satellites) for k, plane in enumerate(planes)}
        if self.draft.regular:
            (raan, phase), widest = steps_of(shell), TURN / len(shell.planes)
            delta = abs(raan - widest) < 1e-9  # its phasing is a needle, so both steps are held
            bounds["step in raan"] = (raan, raan) if delta else (0.0, widest)
            bounds["step in phase"] = (phase, phase) if delta else bounds["phase 0"]
        return bounds

    def offer(self) -> Offer:
        """With only the launches that can matter."""
        kept = set()
        for part in self.draft.parts:
            lowest = self._orbit_bounds(part._replace(in_step=False))["a"][0]
            kept |= {ride.launch.id for ride in self.family(part).rides if ride.a >= lowest}
        offer = self.supply.offer
        return replace(offer, launches=tuple(launch for launch in offer.launches if launch.id in kept))

    def objective(self, counter: Counter, offer: Offer, cost_cap: float) -> Objective:
        return Objective(self.bounds, self._periodic, self.elements, counter, offer, cost_cap)

    def within_bounds(self, points: np.ndarray) -> np.ndarray:
        low, high = np.array(list(self.bounds.values())).T
        goes_round = np.array([name in self._periodic for name in self.bounds]) & (high > low)
        return np.where(goes_round, points % np.maximum(high, 1e-300), np.clip(points, low, high))

    def _planes(self, points: np.ndarray) -> np.ndarray:
        """The mean elements of each plane's first satellite, [member, plane, 6]."""
        shells: list[np.ndarray] = []
        for part, columns in zip(self.draft.parts, self._columns, strict=True):
            count, own = len(part.shell.planes), points[:, columns]
            (a, perigee_radius, inclination, perigee), rest = own[:, : len(_ORBIT)].T, own[:, len(_ORBIT) :]
            family, e = self.family(part), np.zeros(len(points))
            if family.ellipses is not None:
                size = shells[0][:, 0, A] if part.in_step else a
                e = np.maximum(1.0 - perigee_radius / size, _LEAST_ECCENTRICITY)
            if part.in_step:
                a = size_in_step(shells[0][:, 0], e, inclination, self._flight.earth)
                a = np.clip(a, *family.radii) if family.ellipses is None else a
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


def steps_of(shell: Shell) -> tuple[float, float]:
    """In RAAN and in phase, from one plane of a regular shell to the next. Until the first RAAN is chosen,
    the second stands for the step."""
    if len(shell.planes) == 1:
        return TURN, 0.0
    first, second = shell.planes[:2]
    raan, phase = second.raan - np.nan_to_num(first.raan), second.phase - first.phase
    return raan % TURN, phase % (TURN / first.satellites)
