"""The numbers that steer `best`, each with its reason. None decides whether a design is valid.

A *shortfall* is the share of all samples that fail, beyond those forgiven. benchmarks/ablation.py measures
what the moves earn.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from piggynav.coverage.kernel import Tally
from piggynav.mission.sampling import Basis

LUCK = 1e-4  # added to every shortfall that is compared, so that a near miss bars no other
RADIUS_ROOM = 0.006  # the share by which two reaches may differ and count as alike


class Effort(NamedTuple):
    evaluations: int
    window: int  # attempts that are under way at once. A wider one keeps more cores at work
    restarts: bool  # whether those are dropped when a cheaper design is found, which would idle many cores
    # Attempts in a row that gain nothing, which end a search once every delta is tried.
    patience: float = math.inf


EFFORTS = {
    "quick": Effort(300_000, 8, True, 16),
    "standard": Effort(1_000_000, 16, True, 72),
    "thorough": Effort(8_000_000, 96, False, 600),
}


class Round(NamedTuple):
    """One round of a race between restarts. Most restarts miss the good basin, so few are kept for long."""

    restarts: int
    generations: int
    sites: int
    times: int
    behind: float = math.inf  # times the odds of the best shortfall at its cost, at which the race ends here
    cutoff: float = math.inf  # the shortfall at which it ends in any case


@dataclass(frozen=True)
class Tuning:
    """These values are for the least cost on scored samples. `adapted` gives the others."""

    # Choosing launches
    families: int = 8  # that are kept for serving alone, and as many for serving some site
    noise: float = 0.1  # in the log of a launch's worth: geometry makes about this much difference
    base_share: tuple[float, float] = (0.25, 0.6)  # of the cost, on the family that a mix is built on
    mixes_drawn: int = 3  # of which the best by counting is tried
    most_shells: tuple[int, ...] = (1, 4, 4, 5, 5, 6, 6, 8, 8, 8)  # a few days reward every good launch
    lower_ride: float = 0.5  # the worth of a ride that would pull its shell down
    lower_shell: float = 1.0  # and that of a new shell that is too low to keep step

    # Drafts
    free_planes: float = 1.0  # the chance that a new draft has them, and is no regular pattern
    most_free_planes: int = 14  # beyond which differential evolution does better on a regular pattern
    in_step: float = 0.92  # the chance that a shell goes round at the first one's rate
    star_span: tuple[float, float] = (math.radians(160.0), math.radians(300.0))  # of RAAN
    crowding: bool = True  # whether new planes may keep to an arc of RAAN, as a star's do

    # An attempt
    rounds_afresh: tuple[Round, ...] = (
        Round(6, 30, 16, 400, cutoff=0.15),
        Round(2, 45, 16, 600, 4.0, 0.04),
        Round(1, 50, 32, 900, 2.5, 0.02),
        Round(1, 40, 32, 2200),
    )
    rounds_again: tuple[Round, ...] = (
        Round(3, 25, 16, 400, 4.0, 0.15),
        Round(1, 40, 16, 800, 1.8, 0.04),
        Round(1, 40, 32, 2200),
    )
    rounds_regular: tuple[Round, ...] = (Round(3, 20, 16, 600, 4.0, 0.1), Round(1, 30, 32, 1500))
    finished_behind: float = 1.6  # times the odds of the best shortfall at its cost, at most
    finished_share: float = 0.012  # the shortfall above which finishing seldom succeeds
    finished_count: float = 150.0  # the same in samples, for a study with few
    polish: str = "samples"  # or `gaps`, between them too; or none, and evolution goes on instead
    patience: int = 15  # generations of that with hardly any gain, after which it stops
    stall: int | None = None  # the same in a round of a race, and for a pattern that was tuned there

    # The moves, by their chances
    afresh: float = 0.4  # a new mix of launches
    clustering: float = 0.0  # a draft of clusters, times the shortfall
    freeing: float = 0.15  # of the rest, a regular draft has its planes freed
    restarting: float = 0.35  # or a draft has all its planes drawn again, and not one
    same_launches: float = 0.6  # what is drawn again keeps its families
    whole_launches: bool = True  # whether a new mix just fills its launches, while that may be enough
    deltas: bool = False  # whether every Walker delta is tried, size by size
    deltas_first: bool = False  # whether those find the first design too
    second_thoughts: bool = (
        True  # whether the next best deltas of a size are tuned, where the best can be seated
    )
    mendable: float = 0.4  # of the failures that are forgiven, which tuning a pattern may yet save
    removals: bool = True  # whether each cheaper design is tried with fewer satellites
    effort: int = 1  # times the evaluations

    def adapted(self, basis: Basis, tally: Tally) -> "Tuning":
        tuning = {Basis.CONTINUOUS: _continuous, Basis.LIFE: _life}.get(basis, replace)(self)
        return _service(tuning) if tally is Tally.WEIGHT_OF_SAMPLES else tuning

    def beyond_dop(self) -> "Tuning":
        """For skylines, a beam, metres and windows. The polish knows none of them, and counting gives no cost
        to start from. Their availability is lower and rises slowly, so many sizes come near and few can be
        mended."""
        return replace(self, polish="", deltas_first=True, second_thoughts=False, mendable=0.1)


def _continuous(tuning: Tuning) -> Tuning:
    """Gaps seldom close unless the shells keep step, and rare ones need many times to show."""
    last = (Round(1, 40, 32, 2200, 1.5, 4e-4), Round(1, 60, 32, 9000))
    return replace(
        tuning,
        in_step=1.0,
        lower_ride=0.1,
        lower_shell=0.1,
        rounds_afresh=(*tuning.rounds_afresh[:-1], *last),
        rounds_again=(*tuning.rounds_again[:-1], *last),
        finished_share=2e-4,  # far less, for no sample can be dodged
        finished_count=40.0,
        polish="gaps",
        restarting=0.7,  # the few good basins are far better than the rest
        effort=3,
    )


def _life(tuning: Tuning) -> Tuning:
    """A second shell is seldom better geometry, and free satellites would fit the noise of the times."""
    return replace(
        tuning,
        most_shells=(1, 1, 2),
        lower_shell=0.5,
        free_planes=0.2,
        polish="",
        freeing=0.0,
        deltas=True,
        stall=5,
    )


def _service(tuning: Tuning) -> Tuning:
    """Few planes do best huddled, and a shortfall that is mostly out of reach never falls much."""
    free = (Round(2, 40, 16, 600, 1.3), Round(1, 50, 32, 2000))
    return replace(
        tuning,
        free_planes=0.2,
        star_span=(math.radians(10.0), math.radians(300.0)),
        rounds_afresh=free,
        rounds_again=free,
        rounds_regular=(Round(3, 20, 16, 600, 1.5), Round(1, 30, 32, 2000)),
        finished_behind=1.08,
        finished_share=1.0,
        polish="",
        patience=30,
        stall=None,
        clustering=0.3,
        freeing=0.5,
        effort=1,
    )
