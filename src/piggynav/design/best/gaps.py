"""Fills the empty slots of a shell that is in orbit, one satellite at a time, where each helps most.

A regular pattern repeats the spacing of any two of its satellites from every other. The places that this
leads to, and where no satellite is, are its empty slots. Halving the spacings gives the places in between.
"""

import math
from itertools import groupby

import numpy as np
from scipy.spatial import KDTree

from piggynav.coverage.separation import least_separations
from piggynav.design.best.race import SearchProblem
from piggynav.design.best.regular import NEAR
from piggynav.design.families import Family
from piggynav.design.objective import SPARE_KM
from piggynav.design.trial import Trial
from piggynav.mission.shell import Plane, Shell
from piggynav.orbits.elements import ANOMALY, INCLINATION, PERIGEE, RAAN, TURN, A, E
from piggynav.parallel import stop_if_abandoned

_SAME_SLOT = math.radians(0.7)  # within which two places are one
_PAIRS = 200  # of satellites, whose spacing is repeated from all the others
_LEAST_VOTES = 0.25  # the share of the most votes from which a place counts as an empty slot
_MOST_PLACES = 1500  # that are tried at each step
_MOST_OFF_PATTERN = 12  # satellites that are placed one by one where the pattern has no slot
_LEAST_APART_KM = 1.0  # where the study sets no separation


def fill_gaps(problem: SearchProblem, number: int, anywhere: bool, thrifty: bool) -> Trial | None:
    """New satellites for one family's shell: in its empty slots, or `anywhere` between its satellites. If
    `thrifty`, they keep to the cheapest seats. None if not one can be placed."""
    family, offer, counter = problem.supply.families[number], problem.supply.offer, problem.counter()
    places, flying = _places(family, problem.demand.flying, anywhere), problem.demand.flying
    least = max(offer.flight.mission.min_separation + SPARE_KM, _LEAST_APART_KM)
    placed, history, evaluations = np.empty((0, 6)), list[float](), 0
    while len(placed) < min(problem.supply.goal.most_satellites, _MOST_OFF_PATTERN if anywhere else math.inf):
        stop_if_abandoned()
        distances = least_separations(places[:, None], np.r_[flying, placed], offer.flight.earth)
        places = places[distances >= least]
        so_far = np.broadcast_to(placed, (len(places), *placed.shape))
        batch = np.concatenate([so_far, places[:, None]], axis=1)
        money = offer.spending_limit - offer.hardware_cost(batch.shape[1])
        money = min(money, offer.least_launch_cost(batch.shape[1])) if thrifty else money
        if not len(batch) or not len(batch := batch[offer.violations(batch, money) == 0.0]):
            break
        losses = counter.losses(batch)
        placed, loss, evaluations = batch[np.argmin(losses)], float(losses.min()), evaluations + len(batch)
        # The search's few times may be unkind to a pattern that was sound when it was whole.
        near = problem.demand.sampling.shells_drift and loss <= NEAR * counter.worst
        if (near or not loss) and counter.confirms(placed):
            history.append(0.0)
            break
        history.append(max(loss, 1.0))
    if not len(placed):
        return None
    placed = placed[np.lexsort((placed[:, ANOMALY], placed[:, RAAN]))]
    in_planes = [list(rows) for _, rows in groupby(placed.tolist(), lambda row: row[RAAN])]
    planes = tuple(Plane(len(rows), rows[0][RAAN], rows[0][ANOMALY]) for rows in in_planes)
    shell = Shell(family.radii[0], 0.0, family.inclination, 0.0, planes)
    return Trial.of("filled_gaps", (shell,), placed, history, evaluations, offer)


def _places(family: Family, flying: np.ndarray, anywhere: bool) -> np.ndarray:
    """Mean elements [place, 6], those that most spacings lead to first."""
    orbit = [family.radii[0], 0.0, family.inclination]
    own = flying[(flying[:, [A, E, INCLINATION]] == orbit).all(axis=1)]
    angles, rng = np.column_stack([own[:, RAAN], own[:, PERIGEE] + own[:, ANOMALY]]), np.random.default_rng(0)
    spacings = np.subtract(*angles[rng.integers(len(own), size=(2, _PAIRS))])
    if anywhere:
        halves = 0.5 * spacings + math.pi * rng.integers(2, size=spacings.shape)
        spacings = np.r_[spacings, halves]
    reached = (angles[:, None] + spacings).reshape(-1, 2) % TURN % TURN  # once leaves -1e-17 a whole turn
    cells = np.unique(np.rint(reached / _SAME_SLOT), axis=0, return_index=True)[1]
    votes = KDTree(reached, boxsize=TURN).query_ball_point(reached[cells], _SAME_SLOT, return_length=True)
    kept = np.argsort(-votes, kind="stable")[: _MOST_PLACES + len(own)]
    kept = kept if anywhere else kept[votes[kept] >= _LEAST_VOTES * votes.max()]
    places = np.tile([*orbit, 0.0, 0.0, 0.0], (len(kept), 1))
    places[:, [RAAN, ANOMALY]] = reached[cells[kept]].round(9)  # so that those of one plane share a RAAN
    return places
