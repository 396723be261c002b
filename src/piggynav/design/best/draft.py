"""A design in the making, and the ways to make one from another. NaN marks what is still to be chosen."""

import math
from typing import NamedTuple

import numpy as np

from piggynav.design.best.mixes import Basket, Mix, Taste, drawn_mix
from piggynav.design.best.tuning import BEST
from piggynav.design.families import Supply
from piggynav.mission.shell import Plane, Shell

_OPEN = math.nan


class Part(NamedTuple):
    family: int  # its place in the supply
    shell: Shell
    in_step: bool = False  # whether it goes round at the first shell's rate, which then sets its size


class Draft(NamedTuple):
    parts: tuple[Part, ...]
    # Whether each shell's planes are evenly spaced in RAAN and phase. Such a shell lists all its satellites
    # in one open plane until its pattern is chosen.
    regular: bool

    @property
    def shells(self) -> tuple[Shell, ...]:
        return tuple(part.shell for part in self.parts)

    @property
    def mix(self) -> Mix:
        return {part.family: part.shell.satellites for part in self.parts}

    @property
    def planes(self) -> list[Plane]:
        return [plane for shell in self.shells for plane in shell.planes]

    @property
    def slots(self) -> int:
        return max(plane.satellites for plane in self.planes)

    @property
    def blank(self) -> bool:
        return all(math.isnan(plane.phase) for plane in self.planes)

    @property
    def pattern(self) -> str:
        """Its name, once every value is chosen."""
        if not self.regular:
            return "free_planes"
        return "walker_delta" if all(_is_delta(shell) for shell in self.shells) else "quasi_walker"

    def with_planes(self, number: int, planes: tuple[Plane, ...]) -> "Draft":
        """This part's planes replaced. With none, the part goes."""
        part = self.parts[number]
        changed = (part._replace(shell=part.shell._replace(planes=planes)),) if planes else ()
        return self._replace(parts=self.parts[:number] + changed + self.parts[number + 1 :])


def _is_delta(shell: Shell) -> bool:
    raans = [plane.raan for plane in shell.planes]
    return len(raans) == 1 or abs(np.exp(1j * np.array(raans)).sum()) < 1e-6


def open_shell(planes: tuple[Plane, ...]) -> Shell:
    return Shell(_OPEN, _OPEN, _OPEN, _OPEN, planes)


def _open_planes(satellites: int, slots: int) -> tuple[Plane, ...]:
    return tuple(Plane(min(slots, satellites - first), _OPEN, _OPEN) for first in range(0, satellites, slots))


def fresh_draft(supply: Supply, cost: float, whole: bool, free: bool, rng: np.random.Generator) -> Draft:
    """On a new mix within this cost."""
    return draft_of(drawn_mix(supply, cost, rng, whole), supply, free, rng)


def draft_of(mix: Mix, supply: Supply, free: bool, rng: np.random.Generator) -> Draft:
    """Its planes are `free` from the start only if they are few."""
    if not mix:
        return Draft((), True)
    slots = _slots(supply, mix, rng)
    regular = not free or sum(mix.values()) > BEST.most_free_planes * slots
    return _filled(Draft((), regular), mix, slots, supply, rng)


def _slots(supply: Supply, mix: Mix, rng: np.random.Generator) -> int:
    """Satellites to a plane: near the square root of them all and, if it can, one launch's."""
    square = math.sqrt(sum(mix.values()))
    seats = supply.families[max(mix, key=mix.__getitem__)].rides[0].launch.seats
    one_launch = seats // max(1, round(seats / square))
    if one_launch > BEST.slots_range[0] * square and rng.random() < BEST.one_launch_a_plane:
        return one_launch
    return max(1, round(square * rng.uniform(*BEST.slots_range)))


def _filled(draft: Draft, mix: Mix, slots: int, supply: Supply, rng: np.random.Generator) -> Draft:
    """With satellites added to make up this mix."""
    if not mix:
        return draft
    parts = {part.family: part for part in draft.parts}
    reach = {family: supply.families[family].reach(satellites) for family, satellites in mix.items()}
    # The largest shell leads, and among equals the one that can reach least high.
    order = sorted(mix, key=lambda family: (-mix[family], reach[family]))
    leader = _size(draft.parts[0], supply) if draft.parts else reach[order[0]]
    tuning = BEST.for_demand(supply.demand)
    for family in order:
        high = reach[family] > BEST.far_above * leader
        in_step = rng.random() < (tuning.giving_up_height if high else tuning.in_step)
        part = parts.get(family) or Part(family, open_shell(()), in_step)
        if not draft.regular:
            part = part._replace(shell=_grown(part.shell, mix[family], slots))
        elif part.shell.satellites != mix[family]:
            part = part._replace(shell=open_shell(_open_planes(mix[family], mix[family])))
        parts[family] = part
    return _stepped(draft._replace(parts=tuple(parts.values())), supply)


def _grown(shell: Shell, satellites: int, slots: int) -> Shell:
    """Short planes are filled before new ones are opened. A small new shell is left as one plane."""
    planes, more = list(shell.planes), satellites - shell.satellites
    for k, plane in enumerate(planes):
        added = min(more, slots - plane.satellites)
        planes[k], more = plane._replace(satellites=plane.satellites + added), more - added
    if not planes and more < BEST.one_plane * slots:
        slots = more
    return shell._replace(planes=(*planes, *_open_planes(more, slots)))


def _size(part: Part, supply: Supply) -> float:
    """Its semi-major axis or, while that is open, the most that it can be."""
    return (
        supply.families[part.family].reach(part.shell.satellites)
        if math.isnan(part.shell.a)
        else part.shell.a
    )


def _stepped(draft: Draft, supply: Supply) -> Draft:
    """A shell keeps step only if it can reach the first one's size. None does over a life, in which they
    drift apart all the same, or where they must keep apart in radius."""
    if not draft.parts:
        return draft
    apart = supply.demand.sampling.shells_drift or supply.offer.flight.mission.min_separation > 0.0
    first, *others = draft.parts
    size = _size(first, supply)
    parts = [first._replace(in_step=False)]
    for part in others:
        family = supply.families[part.family]
        able = family.radii[0] < size < (1.0 + BEST.radius_room) * family.reach(part.shell.satellites)
        parts.append(part._replace(in_step=part.in_step and able and not apart))
    return draft._replace(parts=tuple(parts))


def redrawn(draft: Draft, supply: Supply, cost: float, rng: np.random.Generator) -> Draft:
    """With a plane or two, or one regular shell, to be chosen again: on the same launches or on others."""
    mix, slots, taste = draft.mix, draft.slots, _taste(draft, supply, rng)
    for _ in range(1 if draft.regular else rng.choice(BEST.planes_redrawn)):
        draft = _without_one(draft, rng) if draft.parts else draft
    if draft.regular and draft.parts:
        taste.liking[list(draft.mix)] = 0.0  # the shells that stay keep their patterns
        if rng.random() < BEST.plane_given:
            draft = _thinned(draft, rng)
    if rng.random() < BEST.same_launches:
        if not draft.regular:
            return _filled(draft, mix, slots, supply, rng)
        taste.liking[[k for k in range(len(supply.families)) if k not in mix]] = 0.0
    return _filled(draft, Basket(supply, draft.mix).fill(cost, taste).mix, slots, supply, rng)


def reopened(draft: Draft, supply: Supply, cost: float, rng: np.random.Generator) -> Draft:
    """With every plane to be chosen again, on much the same launches."""
    changed = redrawn(draft, supply, cost, rng)
    return _filled(Draft((), draft.regular), changed.mix, draft.slots, supply, rng)


def _taste(draft: Draft, supply: Supply, rng: np.random.Generator) -> Taste:
    return Taste.drawn(supply, rng, len(draft.parts) + (not draft.regular), _size(draft.parts[0], supply))


def _without_one(draft: Draft, rng: np.random.Generator) -> Draft:
    if draft.regular:
        return draft.with_planes(int(rng.integers(len(draft.parts))), ())
    places = [(number, k) for number, shell in enumerate(draft.shells) for k in range(len(shell.planes))]
    number, k = places[rng.integers(len(places))]
    planes = draft.shells[number].planes
    return draft.with_planes(number, planes[:k] + planes[k + 1 :])


def resized(draft: Draft, supply: Supply, cost: float, rng: np.random.Generator) -> Draft:
    """With satellites added or taken away to suit this cost, and as much of its geometry as can be kept."""
    basket = Basket(supply, draft.mix)
    if basket.cost <= cost + 1e-9:
        return _filled(draft, basket.fill(cost, _taste(draft, supply, rng)).mix, draft.slots, supply, rng)
    while draft.parts and Basket(supply, draft.mix).cost > cost + 1e-9:
        draft = _thinned(draft, rng)
    return _stepped(draft, supply)


def _thinned(draft: Draft, rng: np.random.Generator) -> Draft:
    """A regular shell loses a satellite from every plane, or a plane. Else the smallest plane loses one."""
    if draft.regular:
        number = int(rng.integers(len(draft.parts)))
        planes = draft.shells[number].planes
        if planes[0].satellites > len(planes):
            return draft.with_planes(number, tuple(x._replace(satellites=x.satellites - 1) for x in planes))
        return draft.with_planes(number, planes[:-1])
    places = [(number, k) for number, shell in enumerate(draft.shells) for k in range(len(shell.planes))]
    number, k = min(places, key=lambda at: draft.shells[at[0]].planes[at[1]].satellites + rng.random())
    planes = draft.shells[number].planes
    fewer = planes[k]._replace(satellites=planes[k].satellites - 1)
    return draft.with_planes(number, planes[:k] + (fewer,) * (fewer.satellites > 0) + planes[k + 1 :])
