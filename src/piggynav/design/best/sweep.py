"""The regular patterns that a search for a life goes through in order, for chance would miss some.

Counting cannot tell which inclination suits a pattern, so every family that might serve has its turn.
"""

import heapq
import math
from collections import Counter
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from piggynav.design.best.mixes import LaunchSelection, alone
from piggynav.design.best.regular import LEAST_USED, NEAR
from piggynav.design.best.tuning import LUCK
from piggynav.design.families import Supply

_FIRST_SIZE = 1.1  # times the satellites that counting demands, from which patterns are tried
_MOST_TRIES = 4  # of one size of star


class ShellSize(NamedTuple):
    """Of one shell of circles."""

    cost: float
    family: int
    satellites: int


class PatternSweep:
    """Walker deltas at every size, the cheapest first. Stars take longer. They have the largest sizes under
    each cost, and smaller ones for as long as they come near to serving."""

    def __init__(self, supply: Supply) -> None:
        self._supply, self._fewest = supply, dict[int, int]()
        for number, family in enumerate(supply.families):
            if family.ellipses is None and (served := LaunchSelection(supply, {number: 1}).served().min()):
                self._fewest[number] = math.ceil(_FIRST_SIZE / served) if supply.needed.any() else 1
        self._deltas = heapq.merge(*map(self._sizes, self._fewest))
        self.delta = next(self._deltas, None)  # the next size
        self._tries = Counter[ShellSize]()  # of stars
        self._due: set[ShellSize] = set()  # those that `follow` has asked for
        self._stars: dict[tuple[float, bool], list[ShellSize]] = {}

    def pass_delta(self) -> None:
        self.delta = next(self._deltas, None)

    def star(self, cap: float, part_filled: bool) -> ShellSize | None:
        """The next size within this cost. Those that fill whole launches come first."""
        sizes = self._largest(cap, True) + (self._largest(cap, False) if part_filled else [])
        untried = (size for size in sizes if not self._tries[size])
        return next(untried, None) or min((size for size in self._due if size.cost <= cap), default=None)

    def pass_star(self, size: ShellSize) -> None:
        self._tries[size] += 1
        self._due.discard(size)

    def follow(self, family: int, satellites: int, shortfall: float) -> None:
        """After a star of this size. If it came near, one of the shapes that its size left out may suit
        better. If it missed by no more than luck, another start may serve."""
        if family not in self._fewest:
            return
        size, smaller = (self._size(family, x) for x in (satellites, math.floor(LEAST_USED * satellites)))
        if shortfall < NEAR and smaller.satellites >= self._fewest[family] and not self._tries[smaller]:
            self._due.add(smaller)
        if 0.0 < shortfall < LUCK and self._tries[size] < _MOST_TRIES:
            self._due.add(size)

    def _sizes(self, family: int) -> Iterator[ShellSize]:
        return (self._size(family, satellites) for satellites in count(self._fewest[family]))

    def _size(self, family: int, satellites: int) -> ShellSize:
        return ShellSize(
            round(LaunchSelection(self._supply, {family: satellites}).cost, 9), family, satellites
        )

    def _largest(self, cap: float, whole: bool) -> list[ShellSize]:
        if (cap, whole) not in self._stars:
            self._stars[cap, whole] = []
            for family, fewest in self._fewest.items():
                satellites = alone(family, self._supply, cap, whole).mix[family]
                if satellites >= fewest:
                    self._stars[cap, whole].append(self._size(family, satellites))
        return self._stars[cap, whole]
