"""Which launch each task takes, what it costs, and the rules on launches."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight, Market, Tolerances
from piggynav.orbits.elements import RAAN
from piggynav.orbits.time import DAY, YEAR
from piggynav.verification.final_orbits import perigee_altitude
from piggynav.verification.submitted import Task
from piggynav.verification.vehicles import Broken, book_vehicles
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
    """A ride for each task. A piggyback that is not listed with a price is priced as the dearest that is."""
    listed = [launch for launch in launches if launch.dated and not launch.dedicated]
    orbits = np.array([[launch.epoch, *launch.elements] for launch in listed]).reshape(-1, 7)
    matches = {task: _matches(task, listed, orbits, tolerances) for task in tasks if not task.dedicated}
    vehicles = book_vehicles([task for task in tasks if task.dedicated], market.vehicles, flight, tolerances)
    booked = _share_out(matches, listed)
    dearest = max((launch.price for launch in listed if not math.isnan(launch.price)), default=0.0)

    rides = []
    for task in tasks:
        broken: Broken = []
        if task.dedicated:
            launch, broken = vehicles[task]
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
            launch = Launch("unlisted", task.epoch, task.elements, task.riders, dearest)
            named = f"id ({task.launch_id!r}), " if task.launch_id else ""
            cause = (
                f"none of the {len(listed)} launches has this {named}epoch ({task.epoch:.13g}) and orbit "
                f"(a = {task.elements[0]:.10g} km), to {tolerances.time:g} s and {tolerances.position:g} km"
            )
            broken.append((Rule.UNKNOWN_LAUNCH, cause))
        if math.isnan(launch.price):
            launch = replace(launch, price=dearest)
            broken.append(
                (Rule.UNPRICED_LAUNCH, f"launch {launch.id} has no price, and costs.piggyback is not set")
            )
        if not launch.node_known:
            launch = replace(launch, elements=np.where(np.arange(6) == RAAN, task.elements, launch.elements))
        broken.extend(_broken_on_any_launch(task, launch, flight, tolerances))
        rides.append(Ride(task, launch, tuple(Fault(rule, cause, line=task.line) for rule, cause in broken)))
    return rides


def _matches(task: Task, listed: Sequence[Launch], orbits: np.ndarray, tolerances: Tolerances) -> list[int]:
    """The rows of `orbits` that are nearest the task's parking orbit, if within tolerance and of its id."""
    difference = orbits[:, 1:] - task.elements
    difference[[row for row, launch in enumerate(listed) if not launch.node_known], RAAN] = 0.0
    difference[:, 3:] = (difference[:, 3:] + math.pi) % (2.0 * math.pi) - math.pi
    difference[:, 1:] *= orbits[:, 1:2]  # each element as the distance by which it moves the satellite
    distance = np.abs(difference).max(axis=1)
    close = (distance <= tolerances.position) & (np.abs(orbits[:, 0] - task.epoch) * DAY <= tolerances.time)
    if task.launch_id:
        close &= np.array([launch.id == task.launch_id for launch in listed], bool)
    nearest = distance[close].min(initial=math.inf)
    return np.flatnonzero(close & (distance <= nearest + _SAME_ORBIT)).tolist()


def _share_out(matches: dict[Task, list[int]], listed: Sequence[Launch]) -> dict[Task, Launch]:
    """Give tasks a launch each, as far as launches last.

    A task with no id names an orbit, not a launch. Of several to one orbit, the submission is given those
    that seat it best, and then the cheapest.
    """
    tasks = [task for task in matches if matches[task]]
    columns = {index: column for column, index in enumerate(sorted(set().union(*matches.values())))}
    offered = [listed[index] for index in columns]
    crowded = 1.0 + np.nansum([launch.price for launch in offered])
    impossible = 3.0 * crowded * (len(tasks) + 1)
    costs = np.full((len(tasks), len(offered)), impossible)
    for row, task in enumerate(tasks):
        for index in matches[task]:
            launch, riders = listed[index], task.riders
            price = crowded if math.isnan(launch.price) else launch.cost(min(riders, launch.seats))
            costs[row, columns[index]] = price + crowded * (riders > launch.seats)
    pairs = zip(*linear_sum_assignment(costs), strict=True)
    return {tasks[row]: offered[column] for row, column in pairs if costs[row, column] < impossible}


def _broken_on_any_launch(
    task: Task, launch: Launch, flight: Flight, tolerances: Tolerances
) -> Iterator[tuple[Rule, str]]:
    craft = flight.spacecraft
    if task.riders > launch.seats:
        name = launch.name or "a dedicated launch" if launch.dedicated else f"launch {launch.id}"
        yield Rule.SEATS, f"{task.riders} satellites ride {name}, which seats {launch.seats}"
    early = flight.start - launch.epoch  # days
    if flight.real and not launch.dedicated and early * DAY > tolerances.time:
        yield Rule.PAST_LAUNCH, f"launch {launch.id} leaves {early:.7g} days before construction starts"
    if (flight.earliest_launch - launch.epoch) * DAY > tolerances.time:
        age = (flight.mission.life - flight.from_service(launch.epoch)) / YEAR
        cause = f"its satellites are {age:.4g} years old when the life ends"
        yield Rule.DESIGN_LIFE, f"{cause}, and their design life is {craft.design_life / YEAR:g}"
    altitude = perigee_altitude(launch.elements, flight.earth)
    if altitude < craft.min_altitude - tolerances.position:
        yield (
            Rule.PARKING_ALTITUDE,
            f"the perigee altitude is {altitude:.7g} km, and the least is {craft.min_altitude:g} km",
        )
    if not abs(task.mass - craft.wet_mass) <= tolerances.mass:
        yield Rule.WET_MASS, f"the parked mass is {task.mass:.9g} kg, and should be {craft.wet_mass:g} kg"
