"""Chooses regular patterns by their geometry alone: Walker deltas, and stars of any span.

A good phasing is a needle that an optimiser seldom finds, above all with many planes of few satellites. But
T satellites have only about 1.6 T deltas T/P/F, and most fail within a few samples, so all are tried. A
star's span and phasing are real, and are drawn at random.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from piggynav.coverage.separation import least_separations
from piggynav.design.best.draft import Draft, open_shell
from piggynav.design.best.race import SearchProblem
from piggynav.design.best.tuning import Round
from piggynav.design.counter import Counter
from piggynav.design.patterns import in_planes
from piggynav.design.search_space import Range
from piggynav.design.shapes import Shape
from piggynav.mission.shell import Plane
from piggynav.orbits.elements import INCLINATION, PERIGEE, TURN, A, E
from piggynav.parallel import stop_if_abandoned

NEAR = 0.002  # the shortfall of a pattern that tuning may yet mend
_FINALISTS = 3  # times the patterns that are wanted, which are ranked again on more times
_STARS = 32  # that are drawn of each shape
_MOST_STAR_PLANES = 1.3  # times the square root of the satellites
LEAST_USED = 0.95  # of the satellites on offer, by a star's shape


class _Choice(NamedTuple):
    loss: float
    shape: Shape
    raan_step: float
    phase_step: float
    elements: np.ndarray


def deltas(satellites: int) -> Iterator[tuple[Shape, np.ndarray]]:
    """Each shape, with its patterns' steps from plane to plane, [pattern, (RAAN, phase)]."""
    for planes in (planes for planes in range(1, satellites + 1) if satellites % planes == 0):
        phases = TURN * np.arange(planes) / satellites
        yield Shape(planes, satellites // planes), np.column_stack([np.full(planes, TURN / planes), phases])


def _stars(satellites: int, spans: Range, rng: np.random.Generator) -> Iterator[tuple[Shape, np.ndarray]]:
    """Shapes that waste few of these satellites, with full enough planes to make streets of coverage."""
    most = math.ceil(_MOST_STAR_PLANES * math.sqrt(satellites))
    shapes = [Shape(planes, satellites // planes) for planes in range(2, min(most, satellites) + 1)]
    for shape in (x for x in shapes if x.satellites >= LEAST_USED * satellites):
        span, phases = rng.uniform(*spans, _STARS), rng.random(_STARS)
        yield shape, np.column_stack([span / shape.planes, phases * TURN / shape.slots])


class PatternScreen:
    """Counts the failures of patterns at the top of their reach, whatever the launches' RAANs."""

    def __init__(self, problem: SearchProblem, part: Round | None = None) -> None:
        self.supply, self.spans, self.evaluations = problem.supply, problem.tuning.star_span, 0
        self._mendable = problem.tuning.mendable
        times = problem.demand.sampling.deciding_times // problem.demand.service.sampling.thinning
        self._decider = (
            Counter(replace(problem.demand, time_count=times), self.supply.goal.tally) if times else None
        )
        self.counter = problem.counter(None if times else part)

    def completed(self, draft: Draft, count: int, with_deltas: bool, rng: np.random.Generator) -> list[Draft]:
        """The best few drafts with a pattern for every open shell. Several take turns against the rest."""
        opened = [k for k, shell in enumerate(draft.shells) if math.isnan(shell.planes[0].phase)]
        if not opened:
            return [draft]
        placed = {k: shell.elements() for k, shell in enumerate(draft.shells) if k not in opened}
        sizes = {k: draft.shells[k].satellites for k in opened}
        for k in opened[1:]:
            candidates = [*_stars(sizes[k], self.spans, rng)] or [*deltas(sizes[k])]
            shape, steps = candidates[rng.integers(len(candidates))]
            placed[k] = _patterns(self._orbit(draft, k), shape, steps[:1])[0]
        for k in opened * min(2, len(opened)):
            others = np.concatenate([np.empty((0, 6)), *(x for other, x in placed.items() if other != k)])
            candidates = list(_stars(sizes[k], self.spans, rng))
            if with_deltas or not candidates:
                candidates = [*deltas(sizes[k]), *candidates]
            choices = self._closest(self._orbit(draft, k), candidates, others, count, math.inf, False)
            placed[k], last = choices[0].elements, k
            draft = _with_pattern(draft, k, choices[0])
        return [_with_pattern(draft, last, choice) for choice in choices]

    def near_deltas(self, draft: Draft, count: int) -> list[Draft]:
        """For a draft of one open shell, the best few deltas that keep apart and nearly serve."""
        candidates, near = list(deltas(draft.shells[0].satellites)), NEAR * self.counter.worst
        choices = self._closest(self._orbit(draft, 0), candidates, np.empty((0, 6)), count, near, True)
        return [_with_pattern(draft, 0, choice) for choice in choices]

    def _orbit(self, draft: Draft, number: int) -> np.ndarray:
        part = draft.parts[number]
        family = self.supply.families[part.family]
        if family.ellipses is not None:
            return family.ellipses[np.argmax(family.ellipses[:, -1]), :-1]
        return np.array([family.reach(part.shell.satellites), 0.0, family.inclination, 0.0, 0.0, 0.0])

    def _closest(
        self,
        orbit: np.ndarray,
        candidates: list[tuple[Shape, np.ndarray]],
        others: np.ndarray,
        count: int,
        most_loss: float,
        apart: bool,
    ) -> list[_Choice]:
        """The best of each shape, for so many shapes. Among equals, fewer planes come first: they are easier
        to fill and to keep spares in."""
        flight, found = self.supply.offer.flight, list[_Choice]()
        wanted, count = count, count * (_FINALISTS if self._decider else 1)
        for shape, steps in candidates:
            stop_if_abandoned()
            own = _patterns(orbit, shape, steps)
            batch = np.concatenate([own, np.broadcast_to(others, (len(own), *others.shape))], axis=1)
            bound = found[-1].loss if len(found) == count else most_loss
            losses = self.counter.losses(batch, np.full(len(batch), bound))
            self.evaluations += len(batch)
            kept = np.flatnonzero(losses <= bound)
            if apart:
                distances = least_separations(own[kept], np.empty((0, 6)), flight.earth)
                kept = kept[distances >= flight.mission.min_separation]
            best = kept[np.argsort(losses[kept], kind="stable")[: count if apart else 1]]
            found += [_Choice(losses[k], shape, steps[k, 0], steps[k, 1], own[k]) for k in best]
            found = sorted(found, key=lambda choice: choice[:2])[:count]
        if self._decider and found:
            losses = np.concatenate([self._decider.losses(np.r_[x.elements, others][None]) for x in found])
            self.evaluations += len(found) * len(self._decider.exam.times) // len(self.counter.exam.times)
            most_loss = self._mendable * self._decider.exam.forgiven if most_loss < math.inf else math.inf
            found = [found[k] for k in np.argsort(losses, kind="stable") if losses[k] <= most_loss]
        return found[:wanted]


def _patterns(orbit: np.ndarray, shape: Shape, steps: np.ndarray) -> np.ndarray:
    numbers, ones = np.arange(shape.planes), np.ones((len(steps), 1))
    raans, phases = steps[:, :1] * numbers, steps[:, 1:] * numbers
    elements = in_planes(orbit[A] * ones, orbit[INCLINATION] * ones, raans, phases, shape.slots)
    elements[..., E], elements[..., PERIGEE] = orbit[E], orbit[PERIGEE]
    return elements


def _with_pattern(draft: Draft, number: int, choice: _Choice) -> Draft:
    """The first RAAN stays open, for the launches to settle."""
    planes = [
        Plane(choice.shape.slots, k * choice.raan_step if k else math.nan, k * choice.phase_step)
        for k in range(choice.shape.planes)
    ]
    parts = list(draft.parts)
    parts[number] = parts[number]._replace(shell=open_shell(tuple(planes)))
    return draft._replace(parts=tuple(parts))
