"""Chooses launches by what they give the sites for their price. A *mix* says how many satellites
each family carries."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from piggynav.design.best.tuning import RADIUS_ROOM, Tuning
from piggynav.design.families import Family, FamilyRide, Supply
from piggynav.settings.designs import MOST_SATELLITES

_LOT = 12  # seats that are bought at once from a launch that sells by the seat
Mix = Mapping[int, int]  # by the family's place in the supply


class _Lot(NamedTuple):
    """Seats that are bought together: a whole launch, or some of one that sells by the seat."""

    key: tuple[str, int]  # the same in every family that its launch belongs to
    ride: FamilyRide
    seats: int


class _Bid(NamedTuple):
    family: int
    lot: _Lot
    seats: int  # that the money left would buy
    worth: float
    allowed: bool  # whether it keeps within the most shells


class Preference(NamedTuple):
    """What a purchase prefers, besides the most in view for the money."""

    weights: np.ndarray  # [family]: a factor on its worth. One with 0 is not bought
    most_shells: int = 1  # beyond which a family joins only when the others have no seat left
    size: float = 0.0  # the semi-major axis of the shells so far
    lower: tuple[float, float] = (1.0, 1.0)  # the worth of a ride under that size, for a new and an old shell
    whole: bool = False  # whether every launch that is bought must be filled

    @classmethod
    def drawn(
        cls, families: int, most_shells: int, size: float, tuning: Tuning, rng: np.random.Generator
    ) -> "Preference":
        weights = rng.lognormal(0.0, tuning.noise, families)
        in_step = rng.random() < tuning.in_step
        return cls(weights, most_shells, size * in_step, (tuning.lower_shell, tuning.lower_ride))


def worthwhile(supply: Supply, cost: float, count: int) -> Supply:
    """So many families that would do best alone for about this cost, in that order, and as many whose first
    ride comes nearest to being the best buy at some site."""
    if not supply.families:
        return supply
    values = np.array([supply.value(family.rides[0]) for family in supply.families])
    somewhere = np.argsort(-(values / np.maximum(values.max(axis=0), 1e-300)).max(axis=1), kind="stable")
    by_merit = np.argsort(-merits_alone(supply, cost), kind="stable")
    joining = [k for k, family in enumerate(supply.families) if family.joins]
    kept = {*somewhere[:count], *by_merit[:count], *joining}
    return replace(supply, families=tuple(supply.families[k] for k in by_merit if k in kept))


def alone(family: int, supply: Supply, cost: float, whole: bool = False) -> "LaunchSelection":
    """What this cost buys of one family. If `whole`, it fills every launch that it buys."""
    return LaunchSelection(supply, {}).fill(
        cost, Preference(np.eye(len(supply.families))[family], whole=whole)
    )


def merits_alone(supply: Supply, cost: float) -> np.ndarray:
    """What each family gives the goal for this cost. The mean over the sites breaks ties."""
    served = np.array([alone(family, supply, cost).served() for family in range(len(supply.families))])
    return supply.goal.merit(served, supply.weights) + 1e-3 * served.mean(axis=1)


def _lots(family: Family) -> Iterator[_Lot]:
    for ride in family.rides:
        launch = ride.launch
        size = _LOT if launch.by_seat else launch.seats
        for number, first in enumerate(range(0, min(launch.seats * ride.flights, MOST_SATELLITES), size)):
            yield _Lot((launch.id, number), ride, min(size, launch.seats * ride.flights - first))


class LaunchSelection:
    """The seats bought so far. Each family takes its best lots that no other has. Spares sit first."""

    def __init__(self, supply: Supply, mix: Mix) -> None:
        self.supply, self.mix, self.cost = supply, Counter[int](), 0.0
        self._spares = supply.offer.spares  # that have no seat yet
        self._unseen = [_lots(family) for family in supply.families]
        self._next = [next(lots, None) for lots in self._unseen]
        self._owner: dict[tuple[str, int], int] = {}
        self._taken = Counter[tuple[str, int]]()
        self._shares: dict[int, np.ndarray] = {}  # of each family's weakest ride, for a shell has one orbit
        # Families with few rides choose first, so that one with many does not take theirs.
        for family in sorted(mix, key=lambda k: len(supply.families[k].rides)):
            while self.mix[family] < mix[family]:
                if not (lot := self._lot(family)):
                    self.cost = math.inf
                    return
                wanted = mix[family] - self.mix[family] + self._spares
                self._buy(family, lot, min(lot.seats - self._taken[lot.key], wanted))

    def _lot(self, family: int) -> _Lot | None:
        """Its first lot with a free seat."""
        while (lot := self._next[family]) and (
            self._owner.get(lot.key, family) != family or self._taken[lot.key] >= lot.seats
        ):
            self._next[family] = next(self._unseen[family], None)
        return lot

    def _prices(self, lot: _Lot) -> tuple[float, float]:
        """What is paid once for more of this lot, and for each further satellite."""
        launch, satellite = lot.ride.launch, self.supply.offer.market.satellite_price
        if launch.by_seat:
            return 0.0, satellite + launch.price / launch.seats
        return 0.0 if self._taken[lot.key] else launch.price, satellite

    def _buy(self, family: int, lot: _Lot, seats: int) -> None:
        once, each = self._prices(lot)
        self.cost += once + seats * each
        self.mix += Counter({family: max(0, seats - self._spares)})
        self._spares = max(0, self._spares - seats)
        self._owner[lot.key] = family
        self._taken[lot.key] += seats
        self._shares[family] = np.minimum(self._shares.get(family, 1.0), lot.ride.shares)

    def served(self) -> np.ndarray:
        """[site in need]: the satellites in view on average, over those needed."""
        in_view = [self.mix[family] * shares for family, shares in self._shares.items()]
        return self.supply.of_need(sum(in_view, np.zeros(len(self.supply.needs))))

    def fill(self, cost: float, preference: Preference) -> "LaunchSelection":
        """Buy up to this cost, lot by lot, what gives the goal most for the money."""
        while True:
            priorities = self.supply.goal.priorities(self.served(), self.supply.weights)
            families = np.flatnonzero(preference.weights).tolist()
            lots = [(family, lot) for family in families if (lot := self._lot(family))]
            bids = [self._bid(family, lot, cost, priorities, preference) for family, lot in lots]
            best = max(bids, key=lambda bid: (bid.allowed, bid.seats > 0, bid.worth), default=None)
            if not best or not best.seats:
                return self
            self._buy(best.family, best.lot, best.seats)

    def _bid(
        self, family: int, lot: _Lot, cost: float, priorities: np.ndarray, preference: Preference
    ) -> _Bid:
        (once, each), free = self._prices(lot), lot.seats - self._taken[lot.key]
        affordable = math.floor((cost - self.cost - once) / each + 1e-7)
        room = self.supply.goal.most_satellites + self._spares - self.mix.total()
        seats = max(0, min(free, affordable, room))
        if preference.whole and seats < free:
            seats = 0
        before, had = self._shares.get(family, lot.ride.shares), self.mix[family]
        gain = self.supply.of_need((had + seats) * np.minimum(before, lot.ride.shares) - had * before)
        worth = gain @ priorities / (once + each * max(seats, 1)) * preference.weights[family]
        if lot.ride.a < (1.0 - RADIUS_ROOM) * preference.size:
            worth *= preference.lower[bool(had)]
        return _Bid(family, lot, seats, worth, family in self.mix or len(self.mix) < preference.most_shells)


def drawn_mix(supply: Supply, cost: float, whole: bool, tuning: Tuning, rng: np.random.Generator) -> Mix:
    """A good mix by counting, but seldom the same one, for counting knows nothing of geometry.

    It is built on a family that would do well alone, because a pattern needs many planes that are alike. If
    `whole`, it fills every launch that it buys.
    """
    count = len(supply.families)
    base = int(np.argmax(merits_alone(supply, cost) * rng.lognormal(0.0, tuning.noise / 3.0, count)))
    most_shells = int(rng.choice(tuning.most_shells)) if supply.room_for_shells else 1
    selections = []
    for share in rng.uniform(*tuning.base_share, tuning.mixes_drawn) if most_shells > 1 else [1.0]:
        selection = alone(base, supply, share * cost, whole or share < 1.0)
        size = supply.families[base].reach(selection.mix.total())
        preference = Preference.drawn(count, most_shells, size, tuning, rng)._replace(whole=whole)
        selections.append(selection.fill(cost, preference))
    return max(selections, key=lambda each: float(supply.goal.merit(each.served(), supply.weights))).mix
