"""The numbers that steer `best`, each with its reason. None decides whether a design is valid."""

from dataclasses import dataclass
from typing import NamedTuple


class Round(NamedTuple):
    """One round of a race between restarts. Most restarts miss the good basin, so few are kept for long."""

    restarts: int
    generations: int
    sites: int
    times: int


@dataclass(frozen=True)
class BestTuning:
    # Which shapes get attempts
    fewest_screened: int = 4  # shapes at one step
    most_screened: int = 12
    budget_per_screened: int = 140_000  # evaluations that buy one more
    size_band: float = 0.9  # one step screens the sizes from this share of the largest upward
    size_over_squareness: float = (
        8.0  # a size that is larger by an eighth makes up for a shape e times as flat
    )
    wave: int = 32  # attempts between one ranking of the shapes and the next
    reranking_gain: float = 0.4  # an attempt that cuts its shape's failures to this share ends the wave
    luck: float = 10.0  # failing samples added to every shape's, so that a near miss takes not every turn

    # An attempt
    rounds: tuple[Round, ...] = (
        Round(10, 30, 16, 400),
        Round(4, 45, 16, 600),
        Round(2, 50, 32, 900),
        Round(1, 70, 32, 2200),
    )
    screening_rounds: int = 2
    hopeless_share: float = 0.015  # of failing samples, after those rounds, that ends a race

    last_generations: int = 150  # over a life, where they take the polish's place
    patience: int = 15  # generations with hardly any gain, after which a run stops

    # Regular patterns, over a life
    regular_near: float = (
        0.002  # the share of samples failing, beyond those allowed, that tuning may yet mend
    )
    regular_tuned: int = 3  # patterns of one size
    regular_population: int = 16  # there are only the radius, the inclination and the first RAAN to tune
    regular_generations: int = 60

    # The polish
    polished_share: float = 0.003  # of failing samples, above which a polish seldom succeeds
    polished_count: float = 150.0  # the same for a study with few samples
    most_passes: int = 16
    nearly_there: int = 8  # failing samples, from which a polish takes small steps
    enough_gain: float = 0.7  # the share of failures that two passes may leave, if the polish is to go on

    # Taking satellites out
    removals_tried: int = 4  # at each step
    removal_budget: float = 0.1  # as a share of the attempts' budget, and beyond it


BEST = BestTuning()
