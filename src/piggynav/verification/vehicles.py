"""Which vehicle each dedicated task takes, and the rules on vehicles."""

import math
import re
from collections.abc import Iterator, Sequence

from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight, Tolerances, Vehicle
from piggynav.orbits.time import DAY
from piggynav.verification.final_orbits import not_an_orbit
from piggynav.verification.submitted import Task
from piggynav.verification.verdict import Rule

Broken = list[tuple[Rule, str]]


def book_vehicles(
    tasks: Sequence[Task], vehicles: Sequence[Vehicle], flight: Flight, tolerances: Tolerances
) -> dict[Task, tuple[Launch, Broken]]:
    """A task takes the vehicle that its id names, or else the cheapest that breaks the fewest rules."""
    booked: dict[Task, tuple[Launch, Broken]] = {}
    dates: dict[Vehicle, list[float]] = {vehicle: [] for vehicle in vehicles}
    for task in sorted(tasks, key=lambda task: (-task.riders, task.epoch)):
        broken = {
            x: list(_broken(task, x, dates[x], flight, tolerances)) for x in vehicles if _may_be(task, x)
        }
        if not broken:
            dearest = max((vehicle.price for vehicle in vehicles), default=0.0)
            cause = (
                f"no vehicle flies as {task.launch_id!r}" if task.launch_id else "the study has no vehicle"
            )
            launch = Launch("unlisted", task.epoch, task.elements, task.riders, dearest, True)
            booked[task] = launch, [(Rule.UNKNOWN_LAUNCH, cause)]
            continue
        vehicle = min(broken, key=lambda x: (len(broken[x]) + (x.seats < task.riders), x.price, x.seats))
        dates[vehicle].append(task.epoch)
        launch = Launch(
            "dedicated", task.epoch, task.elements, vehicle.seats, vehicle.price, True, vehicle.name
        )
        booked[task] = launch, broken[vehicle]
    return booked


def _may_be(task: Task, vehicle: Vehicle) -> bool:
    """A vehicle's launches are named after it, with a number."""
    name = re.escape(vehicle.name or "dedicated")
    return not task.launch_id or bool(re.fullmatch(rf"{name}(-+\d+)?", task.launch_id))


def _broken(
    task: Task, vehicle: Vehicle, dates: list[float], flight: Flight, tolerances: Tolerances
) -> Iterator[tuple[Rule, str]]:
    """`dates` are those of its other launches."""
    name, slack = vehicle.name or "a dedicated launch", tolerances.time / DAY
    if cause := _wrong_orbit(task, vehicle, name, flight, tolerances):
        yield Rule.DEDICATED_ORBIT, cause
    elif not flight.start - slack <= task.epoch <= flight.end + slack:
        span = f"{flight.start:.13g} to {flight.end:.13g}"
        yield Rule.DEDICATED_ORBIT, f"the launch is at {task.epoch:.13g}, outside construction, {span}"
    nearest = min((abs(task.epoch - date) for date in dates), default=math.inf)
    if task.epoch < vehicle.first_date - slack:
        cause = f"the launch is at {task.epoch:.13g}, and {name} first flies at {vehicle.first_date:.13g}"
        yield Rule.VEHICLE_SCHEDULE, cause
    elif nearest < vehicle.days_between - slack:
        cause = f"{name} flies again within {nearest:.6g} days, and needs {vehicle.days_between:g}"
        yield Rule.VEHICLE_SCHEDULE, cause
    elif len(dates) >= vehicle.most:
        yield Rule.VEHICLE_SCHEDULE, f"{name} flies {len(dates) + 1} times, and the most is {vehicle.most:g}"


def _wrong_orbit(task: Task, vehicle: Vehicle, name: str, flight: Flight, tolerances: Tolerances) -> str:
    a, e, inclination = task.elements[:3]
    radius, (lowest, highest) = flight.earth.radius + vehicle.altitude, vehicle.inclinations
    if cause := not_an_orbit(task.elements):
        return cause
    if abs(a - radius) > tolerances.position or a * e > tolerances.position:
        return (
            f"the orbit has a = {a:.10g} km and e = {e:.6g}; {name} is circular at "
            f"{radius:.10g} km, to {tolerances.position:g} km"
        )
    if a * max(lowest - inclination, inclination - highest) > tolerances.position:
        degrees = [math.degrees(angle) for angle in (inclination, lowest, highest)]
        return "the inclination is {:.6g}°, and {name} flies to {:g}° to {:g}°".format(*degrees, name=name)
    return ""
