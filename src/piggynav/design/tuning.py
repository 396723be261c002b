"""The numbers that steer the choice of inclination and the paper's search, each with its reason.

They trade time against the chance of a cheaper design. None decides whether a design is valid.
"""

from dataclasses import dataclass

COST_STEP = 1e-6  # a design counts as cheaper only by this much, which is far over rounding error


@dataclass(frozen=True)
class SearchTuning:
    # The cost cap
    over_lower_bound: float = 1.3  # counting ignores geometry, and no design has come closer to its bound
    cost_growth: float = 1.15  # of the cap while nothing converges: about one launch in seven

    # Choosing launches
    neediness: float = 8.0  # a site that sees an eighth more than the neediest counts 1/e as much

    # The radii
    near_cheapest: float = 1.1  # a higher orbit stays in the search if its lower bound is within this
    under_reach: float = 0.985  # of the reach, so that a search can trade height for spare fuel
    over_least_altitude: float = 20.0  # km, for J2 swings the radius of a flight by about half that

    # The pilot searches that compare inclinations
    pilot_sites: int = 16
    pilot_times: int = 300
    pilot_aspects: tuple[float, ...] = (0.6, 1.0, 1.6)  # planes over slots
    pilot_population: int = 24
    pilot_generations: int = 40
    pilot_failing_share: float = 0.01  # at which the cap is high enough to tell the inclinations apart

    # The descent in size
    inclinations_tried: int = 3
    size_band: float = 0.9  # one step tries the sizes from this share of the largest upward
    shapes_tried: int = 12  # at one step
    flower_sizes_tried: int = 4  # neighbouring sizes of a Flower differ little
    far_behind: float = 4.0  # times the closest shape's loss, at which a shape is not merely unlucky
    luck: float = 5.0  # failing samples that are added to that loss, so that a near miss bars no other
    hopeless_share: float = 0.001  # of failing samples, after many runs, that spares the last wave
    hopeless_count: float = 20.0  # the same for a study with few samples

    # A run of differential evolution
    stalled_share: float = 0.97  # of the loss, still left after `de.patience` generations


TUNING = SearchTuning()
