"""Takes single satellites out of a finished design, and puts single ones in."""

from dataclasses import dataclass

import numpy as np

from piggynav.coverage.separation import least_separations
from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.manifest import cheapest_manifest
from piggynav.deployment.offer import Offer
from piggynav.deployment.options import parking_table
from piggynav.deployment.reach import raan_window
from piggynav.design.counter import Counter
from piggynav.design.objective import SPARE_KM
from piggynav.mission.shell import Plane, Shell, membership
from piggynav.orbits.elements import ANOMALY, RAAN, TURN

_PLACES = 300  # that are tried for a satellite
_NOISE = 0.2  # in the log of how much each satellite is missed, so that attempts differ


@dataclass(eq=False)
class Exchange:
    shells: tuple[Shell, ...]
    elements: np.ndarray
    counter: Counter
    offer: Offer
    evaluations: int = 0

    def remove(self, rng: np.random.Generator) -> None:
        """One of the least missed."""
        without = np.array([np.delete(self.elements, k, axis=0) for k in range(len(self.elements))])
        k = int(np.argmin(self.counter.losses(without) * rng.lognormal(0.0, _NOISE, len(without))))
        shell_of, plane_of = membership(self.shells)
        number = shell_of[k]
        plane = plane_of[k] - plane_of[shell_of == number][0]
        self._become(without[k], number, self.shells[number].with_fewer(plane, 1))
        self.evaluations += len(without)

    def add(self, rng: np.random.Generator) -> bool:
        """In a free seat of a launch that is bought already, on the orbit of another that rides it."""
        try:
            rides, flight = cheapest_manifest(self.elements, self.offer).rides, self.offer.flight
        except UndeployableError:
            return False
        if not (with_room := [k for k, ride in enumerate(rides) if rides.count(ride) < ride.seats]):
            return False
        parking = parking_table(rides, flight)
        models = rng.choice(with_room, _PLACES)
        windows = [raan_window(parking[k], self.elements[k], self.offer.fuel) for k in models]
        middles, halves = np.transpose(windows)
        places = self.elements[models]
        places[:, RAAN] = (middles + np.clip(halves, 0.0, np.pi) * rng.uniform(-1.0, 1.0, _PLACES)) % TURN
        places[:, ANOMALY] = rng.uniform(0.0, TURN, _PLACES)
        losses = self.counter.losses(np.array([np.r_[self.elements, place[None]] for place in places]))
        self.evaluations += _PLACES
        if least := flight.mission.min_separation:
            others = np.r_[self.elements, self.counter.demand.flying]
            losses[least_separations(places[:, None], others, flight.earth) < least + SPARE_KM] = np.inf
        if losses.min() == np.inf:
            return False
        best, shell_of = np.argmin(losses), membership(self.shells)[0]
        number = shell_of[models[best]]
        shell, plane = self.shells[number], Plane(1, places[best, RAAN], places[best, ANOMALY])
        elements = np.insert(self.elements, np.count_nonzero(shell_of <= number), places[best], axis=0)
        self._become(elements, number, shell._replace(planes=(*shell.planes, plane)))
        return True

    def _become(self, elements: np.ndarray, number: int, shell: Shell) -> None:
        shells = (*self.shells[:number], shell, *self.shells[number + 1 :])
        self.shells, self.elements = tuple(each for each in shells if each.planes), elements
