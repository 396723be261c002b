"""Monte Carlo histories of a fleet: when each slot is empty, and what fills it again.

A slot is filled by whichever comes first: a replacement from the ground, or a spare that drifts past its
plane while it is empty. The first lifetimes are a Latin hypercube, so each satellite's chance of working is
all but exact. A slot draws the same ones whatever the size of the fleet.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from piggynav.compiled import compiled
from piggynav.fleet.exposure import Exposure
from piggynav.mission.sampling import Stream, years_of

_LIVES = 4_000_000  # of satellites, in all the histories together
_FEWEST, _MOST = 200, 200_000  # histories
_SCRAMBLER = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over the golden ratio, for Knuth's multiplicative hash

# A time for which a slot is empty, in s from the start of service.
GAP = np.dtype(
    [
        ("history", float),
        ("slot", float),
        ("start", float),
        ("end", float),  # inf if nothing fills it
        ("replaced", float),  # 1 if a replacement from the ground ends it within the life
        ("stranded", float),  # 1 if the satellite died in its slot, and not on its way there
    ]
)


class Histories:
    def __init__(self, exposure: Exposure, stream: Stream, most: int = _MOST) -> None:
        self.exposure, self.slots = exposure, len(exposure.launched)
        self.count = min(most, _affordable(exposure))
        failures, rng = exposure.failures, np.random.default_rng([stream, self.count])
        chances = (np.arange(self.count) + 0.5) / self.count
        lifetimes = failures.lifetimes(chances)
        ends = np.tile(lifetimes, (self.slots + len(exposure.spares), 1))
        ends[self.slots - exposure.flying : self.slots] = replace(failures, early=0.0).lifetimes(chances)
        ends = rng.permuted(ends, axis=1).T + np.r_[exposure.launched, exposure.spares]
        ends = np.ascontiguousarray(ends)
        gaps = _simulate(
            ends, exposure.arrived, exposure.passes, failures.delay, exposure.life, lifetimes, rng
        )
        self.gaps = gaps.view(GAP)[:, 0]
        self._spares_lost = np.count_nonzero(ends[:, self.slots :] < exposure.life)
        self._firsts = np.searchsorted(self.gaps["history"], np.arange(self.count + 1))

    def absent(self, times: np.ndarray, histories: np.ndarray | int | None = None) -> np.ndarray:
        """Which slots are empty, [time, slot]. Unless its history is given, each time has one at random,
        which depends on that time alone."""
        histories = self.drawn_for(times) if histories is None else np.full(len(times), histories)
        return _absent(self.gaps, self._firsts, times, histories, self.slots)

    def drawn_for(self, times: np.ndarray) -> np.ndarray:
        hashes = np.ascontiguousarray(times, float).view(np.uint64) * _SCRAMBLER >> np.uint64(32)
        return hashes.astype(np.int64) % self.count

    def working(self, first: float, last: float) -> float:
        """The expected number of slots that work, as a mean between these times."""
        empty = self.gaps["end"].clip(first, last) - self.gaps["start"].clip(first, last)
        return self.slots - float(empty.sum()) / (last - first) / self.count

    @property
    def expected_failures(self) -> float:
        """From the first launch to the end of the life, those of replacements and spares included."""
        return (len(self.gaps) + self._spares_lost) / self.count

    def renewal_cost(self, prices: np.ndarray) -> float:
        """Of the expected replacements, from the price of one for each slot."""
        return float(self.expected_replacements @ prices)

    @property
    def expected_stranded(self) -> float:
        return float(self.gaps["stranded"].sum()) / self.count

    @property
    def expected_replacements(self) -> np.ndarray:
        """[slot]. None is bought that would arrive after the life."""
        return np.bincount(self.gaps["slot"].astype(int), self.gaps["replaced"], self.slots) / self.count

    def replacements(self, history: int) -> np.ndarray:
        """Its gaps that are filled from the ground, in order of time."""
        gaps = self.gaps[self._firsts[history] : self._firsts[history + 1]]
        return np.sort(gaps[gaps["replaced"] == 1.0], order="start")


class WeakestYear:
    """Gives any time of the life a state from the year in which the fewest slots work."""

    def __init__(self, histories: Histories) -> None:
        self.histories, years = histories, years_of(histories.exposure.life)
        self._first, self._last = min(years, key=lambda year: histories.working(*year))

    def absent(self, times: np.ndarray) -> np.ndarray:
        within = self._first + times * ((self._last - self._first) / self.histories.exposure.life)
        return self.histories.absent(within, self.histories.drawn_for(times))


def _affordable(exposure: Exposure) -> int:
    """A larger fleet has fewer histories, and needs fewer, for its luck evens out."""
    failures, lives = exposure.failures, max(len(exposure.launched) + len(exposure.spares), 1)
    span = exposure.life - exposure.launched.min(initial=0.0)
    renewals = min(span / max(failures.delay, 1.0), (1.0 + failures.hazard * span) / (1.0 - failures.early))
    return min(max(math.floor(_LIVES / lives / max(renewals, 1.0)), _FEWEST), _MOST)


@compiled
def _simulate(
    ends: np.ndarray,
    arrived: np.ndarray,
    passes: np.ndarray,
    delay: float,
    life: float,
    lifetimes: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    """The gaps, as rows. `ends` [history, slot and then spare] is when each satellite fails. It follows the
    slots' later satellites, and becomes inf for a spare that is used."""
    slots, gaps = len(arrived), [(0.0, 0.0, 0.0, 0.0, 0.0, 0.0) for _ in range(0)]
    since, used = np.empty(slots), np.empty(ends.shape[1], np.bool_)
    for history in range(len(ends)):
        until = ends[history]
        for slot in range(slots):  # numba takes two seconds to compile the copy of a slice
            since[slot] = arrived[slot]
        used[:] = False
        for event in passes:
            slot, spare = event.slot, slots + event.spare
            if until[slot] > event.leaves or used[spare] or until[spare] <= event.leaves:
                continue
            while until[slot] + delay <= event.arrives:
                _refill(gaps, history, slot, until, since, until[slot] + delay, True)
                until[slot] += lifetimes[int(rng.random() * len(lifetimes))]
            if until[slot] <= event.leaves:
                _refill(gaps, history, slot, until, since, event.arrives, False)
                until[slot] = max(event.arrives, until[spare])
                until[spare], used[spare] = np.inf, True
        for slot in range(slots):
            while until[slot] < life:
                _refill(gaps, history, slot, until, since, until[slot] + delay, until[slot] + delay < life)
                until[slot] += lifetimes[int(rng.random() * len(lifetimes))]
    rows = np.empty((len(gaps), 6))
    for row, gap in enumerate(gaps):
        for column in range(6):
            rows[row, column] = gap[column]
    return rows


@compiled
def _refill(
    gaps: Any, history: int, slot: int, until: np.ndarray, since: np.ndarray, when: float, replaced: bool
) -> None:
    stranded = until[slot] > since[slot]
    gaps.append((float(history), float(slot), until[slot], when, 1.0 * replaced, 1.0 * stranded))
    until[slot] = since[slot] = when


@compiled
def _absent(
    gaps: np.ndarray, firsts: np.ndarray, times: np.ndarray, histories: np.ndarray, slots: int
) -> np.ndarray:
    absent = np.zeros((len(times), slots), np.bool_)
    for moment, history in enumerate(histories):
        for gap in gaps[firsts[history] : firsts[history + 1]]:
            absent[moment, int(gap.slot)] |= (gap.start <= times[moment]) & (times[moment] < gap.end)
    return absent
