"""Whether a constellation can be deployed within a launch budget, in microseconds.

This is the constraint inside every search. It sweeps round the RAANs and fills one launch after
another, backtracking a little. What it accepts, the manifest's integer program accepts too; it may
refuse a constellation that only an unusual sharing of launches would serve.

The launches are numbered as in the parking table, and the dedicated launch comes last.
"""

import math

import numpy as np

from piggynav.compiled import compiled, inlined
from piggynav.deployment.reach import PARKING, Fuel, Parking, reachable_raans
from piggynav.orbits.elements import INCLINATION, RAAN, TURN, A

_MOST_STEPS = 150  # of backtracking, beyond two for each satellite
_FUEL_WEIGHT = 20.0  # rad of RAAN that count as much as lacking a whole tank
_OUT_OF_REACH = 1e3  # rad: further from a window than any plane can be
_DEDICATED_LAST = 100.0  # rad added to a dedicated launch's rank, so that every piggyback is tried first

_PLANE = np.dtype([("raan", float), ("satellites", np.int64), ("radius", float), ("inclination", float)])
# One depth of the search: the launch last tried there and its rank; the cost and the unseated before it.
_STEP = np.dtype([("launch", np.int64), ("rank", float), ("cost", float), ("unseated", np.int64)])


@compiled
def violations(
    batch: np.ndarray, parking: np.ndarray, dedicated: Parking, fuel: Fuel, budget: float
) -> np.ndarray:
    """Zero for each constellation that launches worth `budget` can deploy; else, how far off it is.

    That is the number of satellites left without a seat or, if some have no launch at all, the number
    of satellites plus their distance from one. `parking` is a `parking_table`, and `dedicated` one row.
    """
    count, last = batch.shape[1], len(parking)
    launches = np.empty(last + 1, PARKING)
    for launch in range(last):
        launches[launch] = parking[launch]
    launches[last] = dedicated
    affordable = dedicated.seats > 0 and dedicated.price <= budget

    result = np.zeros(len(batch))
    planes, unsorted = np.empty(count, _PLANE), np.empty(count, _PLANE)
    order = np.empty(count, np.int64)
    ahead = np.empty((count, last + 1))  # rad of window past each plane; negative where it is outside
    middle, half = np.empty(last + 1), np.empty(last + 1)
    for member in range(len(batch)):
        size = _find_planes(batch[member], planes, unsorted, order)
        radius = inclination = -1.0
        distance = 0.0
        for k in range(size):
            plane = planes[k]
            if plane.radius != radius or plane.inclination != inclination:
                radius, inclination = plane.radius, plane.inclination
                launches[last].inclination = inclination
                _windows(launches, radius, inclination, fuel, middle, half)
            ahead[k, last] = 2.0 * half[last] if affordable else -1.0
            nearest = max(0.0, -_FUEL_WEIGHT * half[last]) if affordable else _OUT_OF_REACH
            for launch in range(last):
                offset = plane.raan - middle[launch]
                offset -= TURN * np.rint(offset / TURN)
                off = max(0.0, abs(offset) - max(0.0, half[launch])) - _FUEL_WEIGHT * min(0.0, half[launch])
                ahead[k, launch] = -1.0 if off > 0.0 else half[launch] - offset
                nearest = min(nearest, off)
            distance += nearest * plane.satellites
        result[member] = count + distance if distance else _unseated(planes[:size], ahead, launches, budget)
    return result


@compiled(_nrt=False)
def _windows(
    launches: np.ndarray, radius: float, inclination: float, fuel: Fuel, middle: np.ndarray, half: np.ndarray
) -> None:
    for launch in range(len(launches)):
        middle[launch], half[launch] = reachable_raans(launches[launch], radius, inclination, fuel)


@inlined
def _find_planes(elements: np.ndarray, planes: np.ndarray, unsorted: np.ndarray, order: np.ndarray) -> int:
    """Fill `planes` in order of RAAN, starting after the widest gap, and return how many there are."""
    size, orbit = 0, (0.0, 0.0, 0.0)
    for k in range(len(elements)):
        if orbit != (elements[k, RAAN], elements[k, A], elements[k, INCLINATION]):
            orbit = (elements[k, RAAN], elements[k, A], elements[k, INCLINATION])
            plane = unsorted[size]
            raan, plane.radius, plane.inclination = orbit
            plane.raan, plane.satellites = raan - TURN * np.floor(raan / TURN), 0
            at, size = size, size + 1
            while at and unsorted[order[at - 1]].raan > plane.raan:  # patterns come nearly in order
                order[at], at = order[at - 1], at - 1
            order[at] = size - 1
        unsorted[size - 1].satellites += 1
    first, widest = 0, unsorted[order[0]].raan + TURN - unsorted[order[size - 1]].raan
    for k in range(1, size):
        gap = unsorted[order[k]].raan - unsorted[order[k - 1]].raan
        if gap > widest:
            first, widest = k, gap
    for k in range(size):
        planes[k] = unsorted[order[(first + k) % size]]
    return size


@compiled
def _unseated(planes: np.ndarray, ahead: np.ndarray, launches: np.ndarray, budget: float) -> float:
    """A depth-first search: the first plane with satellites left tries its launches, soonest to end first."""
    size, dedicated, count = len(planes), len(launches) - 1, 0
    for k in range(size):
        count += planes[k].satellites
    seat_price = np.inf
    for launch in range(len(launches)):
        if launches[launch].seats > 0:
            seat_price = min(seat_price, launches[launch].price / launches[launch].seats)
    left = np.empty((count + 1, size), np.int32)  # at each depth, the satellites of each plane with no seat
    for k in range(size):
        left[0, k] = planes[k].satellites
    steps = np.empty(count + 1, _STEP)
    steps[0].rank, steps[0].cost, steps[0].unseated = -1.0, 0.0, count
    used = np.zeros(len(launches), np.bool_)
    depth, fewest = 0, count
    for _ in range(_MOST_STEPS + 2 * count):
        step, first = steps[depth], 0
        while left[depth, first] == 0:
            first += 1
        choice, rank = -1, np.inf
        for launch in range(len(launches)):
            if ahead[first, launch] >= 0.0 and not used[launch]:
                this = (
                    ahead[first, launch] + 1e-9 * launch + (_DEDICATED_LAST if launch == dedicated else 0.0)
                )
                if step.rank < this < rank:
                    choice, rank = launch, this
        if choice < 0:
            if depth == 0:
                break
            depth -= 1
            used[steps[depth].launch] = False
            continue
        step.launch, step.rank = choice, rank
        seats, cost = launches[choice].seats, step.cost + launches[choice].price
        if cost > budget + 1e-9:
            continue
        for k in range(size):
            waiting = left[depth, k]
            fits = waiting > 0 and ahead[k, choice] >= 0.0
            if fits and choice == dedicated:  # its window starts at the first plane
                apart = (planes[k].raan - planes[first].raan) % TURN
                fits = planes[k].inclination == planes[first].inclination and apart <= ahead[k, choice]
                fits = fits and planes[k].radius == planes[first].radius
            taken = min(seats, waiting) if fits else 0
            left[depth + 1, k] = waiting - taken
            seats -= taken
        unseated = step.unseated - (launches[choice].seats - seats)
        if unseated == 0:
            return 0.0
        fewest = min(fewest, unseated)
        # Go on while this could still seat more than the best so far.
        affordable_seats = math.floor((budget - cost) / seat_price + 1e-6) if seat_price else count
        if unseated - affordable_seats < fewest:
            used[choice] = choice != dedicated
            depth += 1
            steps[depth].rank, steps[depth].cost, steps[depth].unseated = -1.0, cost, unseated
    return float(fewest)
