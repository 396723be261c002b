"""The closest approach among our own satellites before service starts, on their mean elements.

A satellite counts from a revolution after its first burn, or from its arrival if that is sooner. Until then
it is in its launch's cluster, whose spacing only the dispenser knows. So are two that leave it together,
until they first part. Over each *leg* of a flight, the elements and the mean motion are taken to change
steadily.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from piggynav.compiled import compiled
from piggynav.mission.plan import Plan, Role, Satellite
from piggynav.mission.rules import Flight
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import ANOMALY, INCLINATION, PERIGEE, RAAN, TURN, A, E, period
from piggynav.orbits.frames import carried, secular_rates
from piggynav.orbits.short_period import mean_elements

_STEP = 400.0  # s. The distance between two orbits has two minima in each revolution
_STEPS_AT_ONCE = 8
_CHORD_ERROR = 200.0  # km by which a straight step may miss the curve of their relative path
_CLUSTER = 20.0  # km
_FARTHEST = 50.0  # km of radius, beyond which two legs are not compared
_LEG = np.dtype(
    [
        ("satellite", np.int64),  # its row in the plan
        ("start", float),  # s from the start of service
        ("end", float),
        ("counts", float),  # from when
        ("lowest", float),  # radius
        ("highest", float),
        ("first", float, 6),  # a, e cos ω, e sin ω, i, RAAN and ω + M
        ("change", float, 6),
        ("bend", float),  # of ω + M, by the change in its rate: the factor on s (s - 1), at the share s
    ]
)


class Conjunction(NamedTuple):
    distance: float  # km; inf if no two come within `_FARTHEST` of one radius while either is on its way
    first: int  # the satellites' numbers
    second: int
    time: float  # s from the start of service


NO_PASS = Conjunction(math.inf, 0, 0, 0.0)
_Pass = tuple[float, int, int, float]  # the same, by rows, in compiled code


def closest_pass(plan: Plan, flight: Flight) -> Conjunction:
    """Of pairs of which at least one is on its way. Two that are in their slots keep their distance of
    service."""
    moving = [
        _moving(row, each, flight)
        for row, each in enumerate(plan.new)
        if each.transfer and len(each.transfer.epochs) > 1
    ]
    if not moving:
        return NO_PASS
    held = np.concatenate(
        [_in_its_slot(row, x, flight) for row, x in enumerate(plan.satellites) if x.role is not Role.SPARE]
    )
    legs = np.concatenate(moving)
    ride = np.append(plan.launches()[1], -1 - np.arange(len(plan.slots(Role.IN_ORBIT))))
    legs = legs[np.argsort(legs["start"], kind="stable")]
    distance, first, second, time = _closest(legs, held, ride[:, None] != ride)
    if distance == math.inf:
        return NO_PASS
    return Conjunction(distance, plan.satellites[first].number, plan.satellites[second].number, time)


def _moving(row: int, satellite: Satellite, flight: Flight) -> np.ndarray:
    transfer, earth = satellite.transfer, flight.earth
    assert transfer
    before = np.array([mean_elements(state, earth) for state in transfer.states])
    after = before.copy()
    for node in transfer.burn_nodes:
        after[node] = mean_elements(transfer.states_after()[node], earth)
    times = flight.from_service(transfer.epochs)
    legs = _legs(row, times[:-1], times[1:], after[:-1], before[1:], earth)
    legs["counts"] = np.maximum(legs["start"], times[0] + period(before[0, A], earth.mu))
    return legs[legs["counts"] < legs["end"]]


def _in_its_slot(row: int, satellite: Satellite, flight: Flight) -> np.ndarray:
    start = flight.from_service(satellite.arrival if satellite.role is Role.NEW else flight.start)
    slot = satellite.slot[None]
    return _legs(
        row,
        np.array([start]),
        np.zeros(1),
        carried(slot, start, flight.earth),
        slot,
        flight.earth,
    )


def _legs(
    satellite: int, starts: np.ndarray, ends: np.ndarray, first: np.ndarray, last: np.ndarray, earth: Earth
) -> np.ndarray:
    legs, seconds = np.zeros(len(starts), _LEG), ends - starts
    legs["satellite"], legs["start"], legs["counts"], legs["end"] = satellite, starts, starts, ends
    values, rates = [], []
    for each in (first, last):
        shape = each[:, E] * np.cos(each[:, PERIGEE]), each[:, E] * np.sin(each[:, PERIGEE])
        latitude = each[:, PERIGEE] + each[:, ANOMALY]
        values.append(np.column_stack([each[:, A], *shape, each[:, INCLINATION], each[:, RAAN], latitude]))
        node, perigee, anomaly = secular_rates(np.ascontiguousarray(each), earth).T
        rates.append(np.column_stack([node, perigee + anomaly]))
    change, expected = values[1] - values[0], 0.5 * (rates[0] + rates[1]) * seconds[:, None]
    change[:, 4:] += TURN * np.rint((expected - change[:, 4:]) / TURN)
    legs["first"], legs["change"], legs["bend"] = (
        values[0],
        change,
        0.5 * (rates[1] - rates[0])[:, 1] * seconds,
    )
    legs["lowest"] = np.minimum(*(each[:, A] * (1.0 - each[:, E]) for each in (first, last)))
    legs["highest"] = np.maximum(*(each[:, A] * (1.0 + each[:, E]) for each in (first, last)))
    return legs


@compiled
def _closest(moving: np.ndarray, held: np.ndarray, parted: np.ndarray) -> _Pass:
    """`moving` is in order of time. `parted` [satellite, satellite] is kept up to date."""
    best = (np.inf, 0, 0, 0.0)
    for row in range(len(moving)):
        one, later = moving[row], row + 1
        while later < len(moving) and moving[later].start < one.end:
            other, later = moving[later], later + 1
            if not parted[one.satellite, other.satellite]:
                x, y, z = _gap(one, other, other.start)
                if x * x + y * y + z * z < _CLUSTER * _CLUSTER:
                    continue
                parted[one.satellite, other.satellite] = parted[other.satellite, one.satellite] = True
            best = _nearer(one, other, best)
        for slot in held:
            best = _nearer(one, slot, best)
    return best


@compiled
def _nearer(one: Any, other: Any, best: _Pass) -> _Pass:
    """The two are flown only while their phases could bring them nearer than the `best`."""
    start, end = max(one.counts, other.counts), min(one.end, other.end)
    apart = max(one.lowest - other.highest, other.lowest - one.highest)
    if one.satellite == other.satellite or start >= end or apart > min(best[0], _FARTHEST):
        return best
    steps = math.ceil((end - start) / _STEP)
    step, k = (end - start) / steps, 0
    while k < steps:
        least, closing = _least_gap(one, other, start + k * step, end)
        clear = (least - best[0]) / (closing + 1e-30)  # s in which they cannot come nearer than the best
        k += int(min(max(clear / step, 0.0), steps))
        if k < steps:
            last = min(k + _STEPS_AT_ONCE, steps)
            best, k = _flown(one, other, start + k * step, start + last * step, last - k, best), last
    return best


@compiled
def _flown(one: Any, other: Any, start: float, end: float, steps: int, best: _Pass) -> _Pass:
    """Each step that holds a minimum of the distance is narrowed by the secant method on straight flights."""
    step, gap, closing = (end - start) / steps, _gap(one, other, start), True
    for k in range(steps):
        ahead = _gap(one, other, start + (k + 1) * step)
        share, miss = _straight(gap, ahead)
        parting = share < 0.0 and not closing
        gap, closing = ahead, share > 1.0
        if parting or (closing and k + 1 < steps) or miss >= best[0] + _CHORD_ERROR:
            continue
        time = _narrowed(one, other, start + (k + min(max(share, 0.0), 1.0)) * step)
        x, y, z = _gap(one, other, time)
        distance = math.sqrt(x * x + y * y + z * z)
        if distance < best[0]:
            best = (distance, one.satellite, other.satellite, time)
    return best


@compiled
def _least_gap(one: Any, other: Any, start: float, end: float) -> tuple[float, float]:
    """A distance that the two never come within, as their phases stand at the start; and the km/s by which
    it can shrink until the end.

    On circles, the least chord over a revolution is 2 |c₁ c₂ sin((ΔΩ + Δu)/2) - s₁ s₂ sin((ΔΩ - Δu)/2)|,
    where c and s are the cosine and sine of i/2. It changes no faster than those angles do. An ellipse strays
    from its circle by under 3 a e.
    """
    (tilt, node, phase), (its_tilt, its_node, its_phase) = _angles(one, start), _angles(other, start)
    nodes, phases = its_node - node, its_phase - phase
    level = math.cos(0.5 * tilt) * math.cos(0.5 * its_tilt) * math.sin(0.5 * (nodes + phases))
    tilted = math.sin(0.5 * tilt) * math.sin(0.5 * its_tilt) * math.sin(0.5 * (nodes - phases))
    last, its_last = _angles(one, end), _angles(other, end)
    moved = abs(its_last[1] - last[1] - nodes) + abs(its_last[2] - last[2] - phases)
    moved += abs(last[0] - tilt) + abs(its_last[0] - its_tilt)
    bent = 0.25 * (abs(one.bend) + abs(other.bend))
    strayed = 1.5 * (one.highest - one.lowest + other.highest - other.lowest)
    radius = min(one.lowest, other.lowest)
    return radius * (2.0 * abs(level - tilted) - bent) - strayed, radius * moved / (end - start)


@compiled
def _narrowed(one: Any, other: Any, time: float) -> float:
    start, end = max(one.counts, other.counts), min(one.end, other.end)
    for _ in range(3):
        seconds, _miss = _straight(_gap(one, other, time), _gap(one, other, time + 1.0))
        time = min(max(time + seconds, start), end)
    return time


_Vector = tuple[float, float, float]


@compiled
def _straight(gap: _Vector, ahead: _Vector) -> tuple[float, float]:
    """The share of the way from one to the other at which a straight line is nearest, and its distance."""
    x, y, z = ahead[0] - gap[0], ahead[1] - gap[1], ahead[2] - gap[2]
    share = -(gap[0] * x + gap[1] * y + gap[2] * z) / (x * x + y * y + z * z + 1e-30)
    return share, math.sqrt((gap[0] + share * x) ** 2 + (gap[1] + share * y) ** 2 + (gap[2] + share * z) ** 2)


@compiled
def _gap(one: Any, other: Any, time: float) -> _Vector:
    here, there = _position(one, time), _position(other, time)
    return here[0] - there[0], here[1] - there[1], here[2] - there[2]


@compiled
def _angles(leg: Any, time: float) -> _Vector:
    """The inclination, the RAAN and ω + M."""
    share, first, change = (time - leg.start) / (leg.end - leg.start), leg.first, leg.change
    phase = first[5] + share * change[5] + leg.bend * share * (share - 1.0)
    return first[3] + share * change[3], first[4] + share * change[4], phase


@compiled
def _position(leg: Any, time: float) -> _Vector:
    """By Kepler's equation in the eccentric argument of latitude F: ω + M = F - e cos ω sin F + e sin ω cos
    F."""
    share, first, change = (time - leg.start) / (leg.end - leg.start), leg.first, leg.change
    a, k, h = first[0] + share * change[0], first[1] + share * change[1], first[2] + share * change[2]
    tilt, node, mean = _angles(leg, time)
    angle, sine, cosine = mean, math.sin(mean), math.cos(mean)
    for _ in range(10):
        step = (mean - angle + k * sine - h * cosine) / (1.0 - k * cosine - h * sine)
        if abs(step) < 1e-7:
            break
        angle += step
        sine, cosine = math.sin(angle), math.cos(angle)
    b = 1.0 / (1.0 + math.sqrt(1.0 - h * h - k * k))
    x = a * ((1.0 - h * h * b) * cosine + h * k * b * sine - k)
    y = a * ((1.0 - k * k * b) * sine + h * k * b * cosine - h)
    level = y * math.cos(tilt)
    return (
        x * math.cos(node) - level * math.sin(node),
        x * math.sin(node) + level * math.cos(node),
        y * math.sin(tilt),
    )
