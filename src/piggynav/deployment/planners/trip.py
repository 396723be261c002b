"""One satellite's problem, and the flight that a planner records as its answer."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from piggynav.deployment.budget import flown_budget
from piggynav.deployment.planners.manoeuvre import burn
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer
from piggynav.orbits.cartesian import fly
from piggynav.orbits.frames import carried
from piggynav.orbits.secular import drift
from piggynav.orbits.short_period import handover_state
from piggynav.orbits.time import DAY

_ALTITUDE_MARGIN = 0.3  # km: the radius is only sampled
_END_GOALS = (1e-5, 1e-8)  # km and km/s, at injection


@dataclass(frozen=True, eq=False)
class Trip:
    """One satellite's problem. Times are in s before the end of construction, so they are negative."""

    launch: Launch
    target: np.ndarray  # mean elements at the end of construction
    flight: Flight
    # For a satellite that is in free flight already, its epochs and states. The launch is then its mean
    # orbit.
    coasting: tuple[np.ndarray, np.ndarray] | None = None

    def by(self, deadline: float) -> "Trip":
        """To the same slot, which it must reach by this date."""
        if deadline == self.flight.end:
            return self
        (target,) = carried(self.target[None], self.flight.from_service(deadline), self.flight.earth)
        return Trip(self.launch, target, self.flight.ready_by(deadline))

    @property
    def earliest(self) -> float:
        return (self.launch.first_departure(self.flight) - self.flight.end) * DAY

    @property
    def parking(self) -> np.ndarray:
        """The launch's mean elements at the end of construction."""
        return drift(self.launch.elements, (self.flight.end - self.launch.epoch) * DAY, self.flight.earth)

    def needs(self, transfer: Transfer) -> float:
        """The Δv of the satellite's whole budget, if it flies this transfer."""
        return flown_budget(self.launch, transfer, self.target, self.flight).total

    def affords(self, transfer: Transfer) -> bool:
        return self.needs(transfer) <= self.flight.spacecraft.delta_v

    def arrives(
        self, epochs: Sequence[float] | np.ndarray, end: np.ndarray, lowest: float, goals: tuple[float, float]
    ) -> bool:
        """Whether a flight with this last state and least radius keeps to the dates and the altitude, and
        ends within the goals, in km and km/s, of its slot."""
        flight, miss = self.flight, end - self.slot(epochs[-1])
        return bool(
            np.linalg.norm(miss[:3]) < goals[0]
            and np.linalg.norm(miss[3:]) < goals[1]
            and lowest - flight.earth.radius >= flight.spacecraft.min_altitude + _ALTITUDE_MARGIN
            and self.launch.first_departure(flight) <= epochs[0]
            and epochs[-1] <= flight.end
        )

    def epoch(self, time: float) -> float:
        return self.flight.end + time / DAY

    def departure(self, epoch: float) -> np.ndarray:
        earth = self.flight.earth
        if self.coasting:
            epochs, states = self.coasting
            node = max(0, int(np.searchsorted(epochs, epoch)) - 1)
            return fly(states[node], (epoch - epochs[node]) * DAY, earth, False)[0]
        return handover_state(drift(self.launch.elements, (epoch - self.launch.epoch) * DAY, earth), earth)

    def anchor(self, time: float) -> np.ndarray:
        """For compiled code: a state of the free flight near this time, and its time; or nothing."""
        if not self.coasting:
            return np.empty(0)
        epoch = self.epoch(time)
        return np.append(self.departure(epoch), self.flight.from_service(epoch))

    def slot(self, epoch: float) -> np.ndarray:
        earth = self.flight.earth
        return handover_state(drift(self.target, (epoch - self.flight.end) * DAY, earth), earth)


class FlightRecorder:
    """Flies a trip node by node, from the epochs as they will be printed."""

    def __init__(self, trip: Trip, epoch: float) -> None:
        self.trip, self.lowest = trip, math.inf
        self.epochs, self.states, self.burns = [epoch], [trip.departure(epoch)], [np.zeros(3)]

    @property
    def state(self) -> np.ndarray:
        return self.states[-1] + np.concatenate([np.zeros(3), self.burns[-1]])

    def coast_to(self, epoch: float) -> None:
        while self.epochs[-1] < epoch:
            stop = min(epoch, self.epochs[-1] + 1.0 - 1e-9)
            state, lowest = fly(self.state, (stop - self.epochs[-1]) * DAY, self.trip.flight.earth, True)
            self.lowest = min(self.lowest, lowest)
            self.epochs.append(stop)
            self.states.append(state)
            self.burns.append(np.zeros(3))

    def burn(self, local: Sequence[float] | np.ndarray) -> None:
        self.set_velocity(burn(self.state, *map(float, local))[3:])

    def set_velocity(self, velocity: np.ndarray) -> None:
        self.burns[-1] = velocity - self.states[-1][3:]

    def transfer(self) -> Transfer | None:
        """The flight so far, if it ends in its slot and keeps every rule but the fuel's.

        The masses follow the rocket equation, m = m₀ exp(-Σ Δv/c), where c is the exhaust speed.
        """
        if not self.trip.arrives(self.epochs, self.state, self.lowest, _END_GOALS):
            return None
        craft, spent = self.trip.flight.spacecraft, np.cumsum(np.linalg.norm(self.burns, axis=1))
        masses = craft.wet_mass * np.exp(-spent / craft.exhaust_speed)
        return Transfer(np.array(self.epochs), np.array(self.states), np.array(self.burns), masses)
