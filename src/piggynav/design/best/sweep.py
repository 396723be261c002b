"""The regular patterns that a search for a life goes through in order, for chance would miss some.

Counting cannot tell which inclination suits a pattern, so every family that might serve has its turn.
"""

import heapq
import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from piggynav.design.best.mixes import LaunchSelection, alone
from piggynav.design.families import Supply

_FIRST_SIZE = 1.1  # times the satellites that counting demands, from which patterns are tried


class ShellSize(NamedTuple):
    """Of one shell of circles."""

    cost: float
    family: int
    satellites: int


class PatternSweep:
    """Walker deltas at every size, the cheapest first. Stars take longer, and have only the largest sizes
    under each cost."""

    def __init__(self, supply: Supply) -> None:
        self._supply, self._fewest = supply, dict[int, int]()
        for number, family in enumerate(supply.families):
            if family.ellipses is None and (served := LaunchSelection(supply, {number: 1}).served().min()):
                self._fewest[number] = math.ceil(_FIRST_SIZE / served) if supply.needed.any() else 1
        self._deltas = heapq.merge(*map(self._sizes, self._fewest))
        self.delta = next(self._deltas, None)  # the next size
        self._starred: set[ShellSize] = set()
        self._stars: dict[tuple[float, bool], list[ShellSize]] = {}

    def pass_delta(self) -> None:
        self.delta = next(self._deltas, None)

    def star(self, cap: float, part_filled: bool) -> ShellSize | None:
        """The next size within this cost. Those that fill whole launches come first."""
        sizes = self._largest(cap, True) + (self._largest(cap, False) if part_filled else [])
        return next((size for size in sizes if size not in self._starred), None)

    def pass_star(self, size: ShellSize) -> None:
        self._starred.add(size)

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
