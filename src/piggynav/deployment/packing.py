"""Whether a constellation can be deployed within a launch budget, in microseconds.

This is the constraint inside every search. It sweeps round the RAANs and fills one launch after
another, backtracking a little. What it accepts, the manifest's integer program accepts too; it may
refuse a constellation that only an unusual sharing of launches would serve.

It knows nothing of engines: it is given the RAANs that each launch reaches.
"""

import math

import numpy as np

from piggynav.compiled import compiled, inner
from piggynav.deployment.options import FREE
from piggynav.orbits.elements import RAAN, TURN

_MOST_STEPS = 150  # of backtracking, beyond two for each satellite
_FUEL_WEIGHT = 20.0  # rad of RAAN that count as much as lacking a whole tank
_OUT_OF_REACH = 1e3  # rad: further from a window than any plane can be
_DEDICATED_LAST = 100.0  # rad added to a dedicated launch's rank, so that every piggyback is tried first

_PLANE = np.dtype([("raan", float), ("satellites", np.int64), ("orbit", np.int64), ("spare", np.bool_)])
# One depth of the search: the launch last tried there and its rank; the cost and the unseated before it.
_STEP = np.dtype([("launch", np.int64), ("rank", float), ("cost", float), ("unseated", np.int64)])


@compiled
def violations(
    batch: np.ndarray,
    launches: np.ndarray,
    windows: tuple[np.ndarray, np.ndarray, np.ndarray],
    budget: float,
) -> np.ndarray:
    """Zero for each constellation that launches worth `budget` can deploy; else, how far off it is.

    That is the number of satellites left without a seat or, if some have no launch at all, the number
    of satellites plus their distance from one. `launches` is a `parking_table`, and `windows` is its
    `window_table`. That numbers the orbits of any spares too, after the satellites'. They are seated last.
    """
    orbit_of, middles, halves = windows
    count = orbit_of.shape[1]
    result = np.zeros(len(batch))
    planes, unsorted = np.empty(count, _PLANE), np.empty(count, _PLANE)
    order = np.empty(count, np.int64)
    ahead = np.empty((count, len(launches)))  # rad of window past each plane; negative where it is outside
    for member in range(len(batch)):
        size = _find_planes(batch[member], orbit_of[member], planes, unsorted, order)
        for orbit in orbit_of[member, batch.shape[1] :]:
            plane, size = planes[size], size + 1
            plane.raan, plane.satellites, plane.orbit, plane.spare = 0.0, 1, orbit, True
        distance = 0.0
        for k in range(size):
            plane, nearest = planes[k], _OUT_OF_REACH
            for launch in range(len(launches)):
                half = halves[plane.orbit, launch]
                if launches[launch].node != FREE:
                    offset = plane.raan - middles[plane.orbit, launch]
                    offset -= TURN * np.rint(offset / TURN)
                    off = max(0.0, abs(offset) - max(0.0, half)) - _FUEL_WEIGHT * min(0.0, half)
                    ahead[k, launch] = -1.0 if off > 0.0 else half - offset
                elif launches[launch].price <= budget:
                    ahead[k, launch], off = 2.0 * half, max(0.0, -_FUEL_WEIGHT * half)
                else:
                    ahead[k, launch], off = -1.0, _OUT_OF_REACH
                nearest = min(nearest, off)
            distance += nearest * plane.satellites
        result[member] = count + distance if distance else _unseated(planes[:size], ahead, launches, budget)
    return result


@inner
def _find_planes(
    elements: np.ndarray, orbit_of: np.ndarray, planes: np.ndarray, unsorted: np.ndarray, order: np.ndarray
) -> int:
    """Fill `planes` in order of RAAN, starting after the widest gap, and return how many there are."""
    size, last = 0, (0.0, -1)
    for k in range(len(elements)):
        if last != (elements[k, RAAN], orbit_of[k]):
            last = (elements[k, RAAN], orbit_of[k])
            plane = unsorted[size]
            raan, plane.orbit = last
            plane.raan, plane.satellites, plane.spare = raan - TURN * np.floor(raan / TURN), 0, False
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
    size, count = len(planes), 0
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
    bought = np.zeros(len(launches), np.int64)
    depth, fewest = 0, count
    for _ in range(_MOST_STEPS + 2 * count):
        step, first = steps[depth], 0
        while left[depth, first] == 0:
            first += 1
        choice, rank = -1, np.inf
        for launch in range(len(launches)):
            option = launches[launch]
            on_offer = bought[launch] < option.most and not (option.follows and not bought[launch - 1])
            if ahead[first, launch] >= 0.0 and on_offer:
                this = (
                    _DEDICATED_LAST + launch if option.node == FREE else ahead[first, launch] + 1e-9 * launch
                )
                if step.rank < this < rank:
                    choice, rank = launch, this
        if choice < 0:
            if depth == 0:
                break
            depth -= 1
            bought[steps[depth].launch] -= 1
            continue
        step.launch, step.rank = choice, rank
        option = launches[choice]
        seats, cost = option.seats, step.cost + option.price
        if cost > budget + 1e-9 and not option.by_seat:
            continue
        for k in range(size):
            waiting = left[depth, k]
            fits = waiting > 0 and ahead[k, choice] >= 0.0
            if fits and option.node == FREE and not planes[k].spare:  # its window starts at the first plane
                apart = (planes[k].raan - planes[first].raan) % TURN
                fits = planes[k].orbit == planes[first].orbit and apart <= ahead[k, choice]
            taken = min(seats, waiting) if fits else 0
            left[depth + 1, k] = waiting - taken
            seats -= taken
        if option.by_seat:
            cost -= option.price * seats / option.seats
            if cost > budget + 1e-9:
                continue
        unseated = step.unseated - (option.seats - seats)
        if unseated == 0:
            return 0.0
        fewest = min(fewest, unseated)
        # Go on while this could still seat more than the best so far.
        affordable_seats = math.floor((budget - cost) / seat_price + 1e-6) if seat_price else count
        if unseated - affordable_seats < fewest:
            bought[choice] += 1
            depth += 1
            steps[depth].rank, steps[depth].cost, steps[depth].unseated = -1.0, cost, unseated
    return float(fewest)
