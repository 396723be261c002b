"""Which launch each task takes, what it costs, and the rules on launches."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight, Market, Tolerances
from piggynav.orbits.time import DAY
from piggynav.verification.final_orbits import not_an_orbit, perigee_altitude
from piggynav.verification.submitted import Task
from piggynav.verification.verdict import Fault, Rule

_SAME_ORBIT = 1e-9  # km: what printing 15 decimals can move an orbit by, and more


@dataclass(frozen=True, eq=False)
class Ride:
    task: Task
    launch: Launch  # from the study's list where that has it, or else as the task states it
    faults: tuple[Fault, ...]


def book_rides(
    tasks: Sequence[Task], launches: Sequence[Launch], flight: Flight, market: Market, tolerances: Tolerances
) -> list[Ride]:
    """A ride for each task. A piggyback that is not on the list is priced as the dearest that is."""
    listed = [launch for launch in launches if not launch.dedicated]
    orbits = np.array([[launch.epoch, *launch.elements] for launch in listed]).reshape(-1, 7)
    matches = {task: _matches(task, orbits, tolerances) for task in tasks if not task.dedicated}
    booked = _share_out(matches, listed)
    dearest = max((launch.price for launch in listed), default=0.0)

    rides = []
    for task in tasks:
        broken = []
        if task.dedicated:
            seats, price = market.dedicated_seats, market.dedicated_price
            launch = Launch("dedicated", task.epoch, task.elements, seats, price, dedicated=True)
            if cause := _not_dedicated(task, flight, market, tolerances):
                broken.append((Rule.DEDICATED_ORBIT, cause))
        elif task in booked:
            launch = booked[task]
        elif matches[task]:
            launch = listed[matches[task][0]]
            users = [other.line for other in matches if matches[other] == matches[task]]
            cause = (
                f"{len(users)} tasks take the orbit of launch {launch.id}, first on line {users[0]}, "
                f"and the list has {len(matches[task])} to it"
            )
            broken.append((Rule.LAUNCH_REUSED, cause))
        else:
            launch = Launch("unlisted", task.epoch, task.elements, len(task.subtasks), dearest)
            cause = (
                f"none of the {len(listed)} launches has this epoch ({task.epoch:.13g}) and orbit "
                f"(a = {task.elements[0]:.10g} km), to {tolerances.time:g} s and {tolerances.position:g} km"
            )
            broken.append((Rule.UNKNOWN_LAUNCH, cause))
        broken.extend(_broken_on_any_launch(task, launch, flight, tolerances))
        rides.append(Ride(task, launch, tuple(Fault(rule, cause, line=task.line) for rule, cause in broken)))
    return rides


def _matches(task: Task, orbits: np.ndarray, tolerances: Tolerances) -> list[int]:
    """The rows of `orbits` that are nearest the task's parking orbit, if within tolerance."""
    difference = orbits[:, 1:] - task.elements
    difference[:, 3:] = (difference[:, 3:] + math.pi) % (2.0 * math.pi) - math.pi
    difference[:, 1:] *= orbits[:, 1:2]  # each element as the distance by which it moves the satellite
    distance = np.abs(difference).max(axis=1)
    close = (distance <= tolerances.position) & (np.abs(orbits[:, 0] - task.epoch) * DAY <= tolerances.time)
    nearest = distance[close].min(initial=math.inf)
    return np.flatnonzero(close & (distance <= nearest + _SAME_ORBIT)).tolist()


def _share_out(matches: dict[Task, list[int]], listed: Sequence[Launch]) -> dict[Task, Launch]:
    """Give tasks a launch each, as far as launches last.

    The file names an orbit, not a launch. Of several to one orbit, the submission is given those
    that seat it best, and then the cheapest.
    """
    tasks = [task for task in matches if matches[task]]
    columns = {index: column for column, index in enumerate(sorted(set().union(*matches.values())))}
    offered = [listed[index] for index in columns]
    crowded = 1.0 + sum(launch.price for launch in offered)
    impossible = 2.0 * crowded * (len(tasks) + 1)
    costs = np.full((len(tasks), len(offered)), impossible)
    for row, task in enumerate(tasks):
        for index in matches[task]:
            launch = listed[index]
            costs[row, columns[index]] = launch.price + crowded * (len(task.subtasks) > launch.seats)
    pairs = zip(*linear_sum_assignment(costs), strict=True)
    return {tasks[row]: offered[column] for row, column in pairs if costs[row, column] < impossible}


def _not_dedicated(task: Task, flight: Flight, market: Market, tolerances: Tolerances) -> str:
    a, e = task.elements[:2]
    radius = flight.earth.radius + market.dedicated_altitude
    if cause := not_an_orbit(task.elements):
        return cause
    if abs(a - radius) > tolerances.position or a * e > tolerances.position:
        return (
            f"the orbit has a = {a:.10g} km and e = {e:.6g}; a dedicated launch is circular at "
            f"{radius:.10g} km, to {tolerances.position:g} km"
        )
    slack = tolerances.time / DAY
    if not flight.start - slack <= task.epoch <= flight.end + slack:
        return (
            f"the launch is at {task.epoch:.13g}, outside construction, "
            f"{flight.start:.13g} to {flight.end:.13g}"
        )
    return ""


def _broken_on_any_launch(
    task: Task, launch: Launch, flight: Flight, tolerances: Tolerances
) -> Iterator[tuple[Rule, str]]:
    craft = flight.spacecraft
    if len(task.subtasks) > launch.seats:
        name = "a dedicated launch" if launch.dedicated else f"launch {launch.id}"
        yield Rule.SEATS, f"{len(task.subtasks)} satellites ride {name}, which seats {launch.seats}"
    altitude = perigee_altitude(launch.elements, flight.earth)
    if altitude < craft.min_altitude - tolerances.position:
        yield (
            Rule.PARKING_ALTITUDE,
            f"the perigee altitude is {altitude:.7g} km, and the least is {craft.min_altitude:g} km",
        )
    if not abs(task.mass - craft.wet_mass) <= tolerances.mass:
        yield Rule.WET_MASS, f"the parked mass is {task.mass:.9g} kg, and should be {craft.wet_mass:g} kg"
