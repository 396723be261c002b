"""The ways to make a draft, afresh or from another."""

import math
from dataclasses import dataclass

import numpy as np

from piggynav.design.best.draft import Draft, Part, open_planes, open_shell
from piggynav.design.best.mixes import LaunchSelection, Mix, Preference, drawn_mix
from piggynav.design.best.tuning import RADIUS_ROOM, Tuning
from piggynav.design.families import Supply
from piggynav.mission.shell import Shell

_SLOTS = (0.7, 1.5)  # satellites to a plane, over the square root of them all


@dataclass(frozen=True, eq=False)
class Drafter:
    supply: Supply
    tuning: Tuning
    rng: np.random.Generator

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def fresh(self, cost: float, whole: bool = False) -> Draft:
        """On a new mix within this cost. Its planes are free only if they are few."""
        if not (mix := drawn_mix(self.supply, cost, whole, self.tuning, self.rng)):
            return Draft((), True)
        slots = self._slots(mix)
        few = sum(mix.values()) <= self.tuning.most_free_planes * slots
        return self.filled(Draft((), not (self.chance(self.tuning.free_planes) and few)), mix, slots)

    def varied(self, draft: Draft, cost: float) -> Draft:
        """With its planes freed, or with some or all of them to be chosen again."""
        few = len(draft.planes) <= 2 * self.tuning.most_free_planes
        if draft.regular and few and self.chance(self.tuning.freeing):
            return draft._replace(regular=False)
        changed = self._redrawn(draft, cost)
        if not draft.regular and self.chance(self.tuning.restarting):
            return self.filled(Draft((), False), changed.mix, draft.slots)
        return changed

    def thinned(self, draft: Draft, cost: float) -> Draft:
        """With satellites taken away to suit this cost, and as much geometry as can be kept."""
        while draft.parts and LaunchSelection(self.supply, draft.mix).cost > cost + 1e-9:
            draft = self._smaller(draft)
        return self._stepped(draft)

    def filled(self, draft: Draft, mix: Mix, slots: int = 1) -> Draft:
        """With satellites added to make up this mix."""
        if not mix:
            return draft
        parts = {part.family: part for part in draft.parts}
        reach = {family: self.supply.families[family].reach(satellites) for family, satellites in mix.items()}
        # The largest shell leads, and among equals the one that can reach least high.
        order = sorted(mix, key=lambda family: (-mix[family], reach[family]))
        for family in order:
            part = parts.get(family) or Part(family, open_shell(()), self.chance(self.tuning.in_step))
            if not draft.regular:
                part = part._replace(shell=_grown(part.shell, mix[family], slots))
            elif part.shell.satellites != mix[family]:
                part = part._replace(shell=open_shell(open_planes(mix[family], mix[family])))
            parts[family] = part
        return self._stepped(draft._replace(parts=tuple(parts.values())))

    def _slots(self, mix: Mix) -> int:
        """Where the launches are large enough, each fills whole planes."""
        wanted = math.sqrt(sum(mix.values())) * self.rng.uniform(*_SLOTS)
        seats = self.supply.families[max(mix, key=mix.__getitem__)].rides[0].launch.seats
        planes = round(seats / wanted)
        return max(1, seats // planes if planes else round(wanted))

    def _size(self, part: Part) -> float:
        """Its semi-major axis or, while that is open, the most that it can be."""
        if math.isnan(part.shell.a):
            return self.supply.families[part.family].reach(part.shell.satellites)
        return part.shell.a

    def _stepped(self, draft: Draft) -> Draft:
        """A shell keeps step only if it can reach the first one's size."""
        parts = [first._replace(in_step=False) for first in draft.parts[:1]]
        for part in draft.parts[1:]:
            family, size = self.supply.families[part.family], self._size(parts[0])
            able = family.radii[0] < size < (1.0 + RADIUS_ROOM) * family.reach(part.shell.satellites)
            parts.append(part._replace(in_step=part.in_step and able and self.supply.may_keep_step))
        return draft._replace(parts=tuple(parts))

    def _redrawn(self, draft: Draft, cost: float) -> Draft:
        """With a plane, or a regular shell, to be chosen again: on the same launches or on others."""
        mix, preference, families = draft.mix, self._preference(draft), np.arange(len(self.supply.families))
        same_launches = self.chance(self.tuning.same_launches)
        if draft.regular:
            rest = draft.with_planes(int(self.rng.integers(len(draft.parts))), ())
            preference.weights[list(rest.mix)] = 0.0  # the shells that stay keep their patterns
            preference.weights[same_launches & ~np.isin(families, list(mix))] = 0.0
        else:
            rest = _with_fewer(draft, int(self.rng.integers(len(draft.planes))), draft.slots)
        if draft.regular or not same_launches:
            mix = LaunchSelection(self.supply, rest.mix).fill(cost, preference).mix
        return self.filled(rest, mix, draft.slots)

    def _preference(self, draft: Draft) -> Preference:
        most_shells, size = len(draft.parts) + (not draft.regular), self._size(draft.parts[0])
        return Preference.drawn(len(self.supply.families), most_shells, size, self.tuning, self.rng)

    def _smaller(self, draft: Draft) -> Draft:
        """A regular shell loses a satellite from every plane, or a plane. Else the smallest loses one."""
        if not draft.regular:
            sizes = [plane.satellites + self.rng.random() for plane in draft.planes]
            return _with_fewer(draft, int(np.argmin(sizes)), 1)
        number = int(self.rng.integers(len(draft.parts)))
        planes = draft.shells[number].planes
        if planes[0].satellites > len(planes):
            return draft.with_planes(number, tuple(x._replace(satellites=x.satellites - 1) for x in planes))
        return draft.with_planes(number, planes[:-1])


def _with_fewer(draft: Draft, plane: int, satellites: int) -> Draft:
    """In this plane, counted across the shells."""
    places = [(number, k) for number, shell in enumerate(draft.shells) for k in range(len(shell.planes))]
    number, k = places[plane]
    return draft.with_planes(number, draft.shells[number].with_fewer(k, satellites).planes)


def _grown(shell: Shell, satellites: int, slots: int) -> Shell:
    """Short planes are filled before new ones are opened."""
    planes, more = list(shell.planes), satellites - shell.satellites
    for k, plane in enumerate(planes):
        added = min(more, slots - plane.satellites)
        planes[k] = plane._replace(satellites=plane.satellites + added)
        more -= added
    return shell._replace(planes=(*planes, *open_planes(more, slots)))
