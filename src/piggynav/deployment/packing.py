"""Whether a constellation can be deployed within a launch budget, in microseconds.

This is the constraint inside every search. It sweeps round the RAANs and fills one launch after
another, backtracking a little. What it accepts, the manifest's integer program accepts too; it may
refuse a constellation that only an unusual sharing of launches would serve.
"""

import math

import numpy as np

from piggynav.compiled import compiled, inlined
from piggynav.deployment.reach import Fuel, reachable_raans
from piggynav.orbits.elements import TURN

_MOST_STEPS = 150
_FUEL_WEIGHT = 20.0  # rad of RAAN that count as much as lacking a whole tank


@compiled
def violations(
    batch: np.ndarray, parking: np.ndarray, dedicated: np.ndarray, fuel: Fuel, budget: float
) -> np.ndarray:
    """Zero for each constellation that launches worth `budget` can deploy; else, how far off it is.

    That is the number of satellites left without a seat or, if some have no launch at all, the number
    of satellites plus their distance from one. `parking` is a `parking_table`, and `dedicated` one row.
    """
    count, launches = batch.shape[1], len(parking)
    result = np.zeros(len(batch))
    planes, listed = np.empty((count, 4)), np.empty((count, 4))  # RAAN, satellites, radius, inclination
    order = np.empty(count, np.int64)
    ahead = np.empty((count, launches + 1))  # rad of window past each plane; negative where it is outside
    middle, half = np.empty(launches + 1), np.empty(launches + 1)
    spare = dedicated.copy()
    for member in range(len(batch)):
        size = _find_planes(batch[member], planes, listed, order)
        radius = inclination = -1.0
        distance = 0.0
        for plane in range(size):
            if planes[plane, 2] != radius or planes[plane, 3] != inclination:
                radius, inclination = planes[plane, 2], planes[plane, 3]
                spare[2] = inclination
                _windows(parking, spare, radius, inclination, fuel, middle, half)
            affordable = spare[5] > 0 and spare[6] <= budget
            ahead[plane, launches] = 2.0 * half[launches] if affordable else -1.0
            nearest = max(0.0, -_FUEL_WEIGHT * half[launches]) if affordable else 1e3
            for launch in range(launches):
                offset = planes[plane, 0] - middle[launch]
                offset -= TURN * np.rint(offset / TURN)
                off = max(0.0, abs(offset) - max(0.0, half[launch])) - _FUEL_WEIGHT * min(0.0, half[launch])
                ahead[plane, launch] = -1.0 if off > 0.0 else half[launch] - offset
                nearest = min(nearest, off)
            distance += nearest * planes[plane, 1]
        result[member] = (
            count + distance if distance else _unseated(planes[:size], ahead, parking, spare, budget)
        )
    return result


@compiled(_nrt=False)
def _windows(
    parking: np.ndarray,
    spare: np.ndarray,
    radius: float,
    inclination: float,
    fuel: Fuel,
    middle: np.ndarray,
    half: np.ndarray,
) -> None:
    for launch in range(len(parking)):
        middle[launch], half[launch] = reachable_raans(parking[launch], radius, inclination, fuel)
    middle[-1], half[-1] = reachable_raans(spare, radius, inclination, fuel)


@inlined
def _find_planes(elements: np.ndarray, planes: np.ndarray, listed: np.ndarray, order: np.ndarray) -> int:
    """Fill `planes` in order of RAAN, starting after the widest gap, and return how many there are."""
    size, plane = 0, (0.0, 0.0, 0.0)
    for k in range(len(elements)):
        if plane != (elements[k, 3], elements[k, 0], elements[k, 2]):
            plane = (elements[k, 3], elements[k, 0], elements[k, 2])
            listed[size, 0], listed[size, 1] = plane[0] - TURN * np.floor(plane[0] / TURN), 0.0
            listed[size, 2], listed[size, 3] = plane[1:]
            at, size = size, size + 1
            while at and listed[order[at - 1], 0] > listed[size - 1, 0]:  # patterns come nearly in order
                order[at], at = order[at - 1], at - 1
            order[at] = size - 1
        listed[size - 1, 1] += 1.0
    first, widest = 0, listed[order[0], 0] + TURN - listed[order[size - 1], 0]
    for k in range(1, size):
        if listed[order[k], 0] - listed[order[k - 1], 0] > widest:
            first, widest = k, listed[order[k], 0] - listed[order[k - 1], 0]
    for k in range(size):
        for column in range(4):
            planes[k, column] = listed[order[(first + k) % size], column]
    return size


@compiled
def _unseated(
    planes: np.ndarray, ahead: np.ndarray, parking: np.ndarray, spare: np.ndarray, budget: float
) -> float:
    """A depth-first search: the first plane with satellites left tries its launches, soonest to end first."""
    size, launches, count = len(planes), len(parking), 0
    for plane in range(size):
        count += int(planes[plane, 1])
    seat_price = spare[6] / spare[5] if spare[5] > 0 else np.inf
    for launch in range(launches):
        seat_price = min(seat_price, parking[launch, 6] / parking[launch, 5])
    left = np.empty((count + 1, size), np.int32)  # at each depth, the satellites of each plane with no seat
    trail = np.empty((count + 1, 4))  # at each depth: the launch last tried, its rank, the cost, the unseated
    used = np.zeros(launches + 1, np.bool_)
    for plane in range(size):
        left[0, plane] = planes[plane, 1]
    trail[0, 0], trail[0, 1], trail[0, 2], trail[0, 3] = -1, -1.0, 0.0, count
    depth, fewest = 0, float(count)
    for _ in range(_MOST_STEPS + 2 * count):
        first = 0
        while left[depth, first] == 0:
            first += 1
        choice, rank = -1, np.inf
        for launch in range(launches + 1):
            if ahead[first, launch] >= 0.0 and not used[launch]:
                this = ahead[first, launch] + 1e-9 * launch + (100.0 if launch == launches else 0.0)
                if trail[depth, 1] < this < rank:
                    choice, rank = launch, this
        if choice < 0:
            if depth == 0:
                break
            depth -= 1
            used[int(trail[depth, 0])] = False
            continue
        trail[depth, 0], trail[depth, 1] = choice, rank
        row = parking[choice] if choice < launches else spare
        seats, cost = int(row[5]), trail[depth, 2] + row[6]
        if cost > budget + 1e-9:
            continue
        for plane in range(size):
            waiting = left[depth, plane]
            fits = waiting > 0 and ahead[plane, choice] >= 0.0
            if fits and choice == launches:  # a dedicated launch's window starts at the first plane
                apart = (planes[plane, 0] - planes[first, 0]) % TURN
                fits = planes[plane, 3] == planes[first, 3] and apart <= ahead[plane, choice]
                fits = fits and planes[plane, 2] == planes[first, 2]
            taken = min(seats, waiting) if fits else 0
            left[depth + 1, plane] = waiting - taken
            seats -= taken
        unseated = trail[depth, 3] - (row[5] - seats)
        if unseated == 0:
            return 0.0
        fewest = min(fewest, unseated)
        # Go on while this could still seat more than the best so far.
        if unseated - (math.floor((budget - cost) / seat_price + 1e-6) if seat_price else count) < fewest:
            used[choice] = choice < launches
            depth += 1
            trail[depth, 1], trail[depth, 2], trail[depth, 3] = -1.0, cost, unseated
    return fewest
