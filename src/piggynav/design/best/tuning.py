"""The numbers that steer `best`, each with its reason. None decides whether a design is valid.

A *shortfall* is the share of all samples that fail, beyond those forgiven. A *whim* is the spread of the
logarithm of a random factor, which keeps a greedy choice from always falling the same way.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from piggynav.design.demand import Demand
from piggynav.mission.sampling import Basis


class Round(NamedTuple):
    """One round of a race between restarts. Most restarts miss the good basin, so few are kept for long."""

    restarts: int
    generations: int
    sites: int
    times: int
    behind: float = math.inf  # times the best shortfall at its cost, beyond which the race ends here
    hopeless: float = math.inf  # the shortfall at which it ends in any case


class Pass(NamedTuple):
    """One pass of the polish. A width is that of the ramp at the mask, in the sine of elevation."""

    rounds: int
    widest: float
    narrowest: float
    longest_step: float  # rad that an angle may move in a round
    widths_a_step: float  # and the same in widths of the ramp
    iterations: int  # of L-BFGS in a round
    target: float  # the share of the limit that every DOP is pushed under
    fading: float  # what is kept of a sample's extra weight from round to round
    total_weight: float  # of all the failing samples; many heavy ones would only fight one another


# A wide ramp mends hundreds of samples, and a narrow one with heavy weights the last few.
BOLD = Pass(48, 0.022, 6e-5, 0.04, 10.0, 40, 0.92, 0.97, 400.0)
GENTLE = Pass(24, 0.002, 3e-5, 0.02, 50.0, 100, 0.985, 0.99, 1e4)
# Between the samples, any long step would open new gaps.
CAREFUL = Pass(8, 0.004, 3e-4, 0.002, 10.0, 60, 0.9, 0.995, 1000.0)


@dataclass(frozen=True)
class BestTuning:
    # Mixes of launches
    usual_cost: float = 2.0  # over the lower bound, at which families are compared
    families: int = 8  # that are kept for serving alone, and as many for serving some site
    lot: int = 12  # seats bought at once from a launch that sells by the seat
    base_whim: float = 0.03  # neighbouring families differ by about this much
    whim: float = 0.1  # geometry makes about this much difference to what a launch is worth
    base_share: tuple[float, float] = (0.25, 0.6)  # of the cost, on the family that a mix is built on
    mixes_drawn: int = 3  # of which the best by counting is tried
    lower_ride: float = 0.5  # the worth of a ride that would pull its shell down
    most_shells: tuple[int, ...] = (1, 4, 5, 6, 6, 8, 8, 8)  # in a mix; a few days reward every good launch

    # Drafts
    most_free_planes: int = 14  # beyond which differential evolution does better on a regular pattern
    slots_range: tuple[float, float] = (0.7, 1.5)  # times the square root of the satellites
    one_launch_a_plane: float = 0.8  # the chance that planes are cut to fit the launches
    one_plane: float = 1.5  # times the slots, under which a new shell is not cut into planes
    in_step: float = 0.85  # the chance that a shell goes round at the first one's rate
    far_above: float = 1.03  # times the first shell's size, from which keeping step costs real height
    giving_up_height: float = 0.4  # the chance that such a shell keeps step all the same
    radius_room: float = 0.006  # the share by which two reaches may differ and count as alike
    planes_redrawn: tuple[int, ...] = (1, 1, 2)
    same_launches: float = 0.6  # the chance that what is redrawn keeps its families
    plane_given: float = 0.25  # the chance that a redrawn regular shell takes satellites from another

    # Where a population starts
    # The spread in size and perigee radius, as shares; in inclination, of its range; and in perigee, in rad.
    orbit_scatter: tuple[float, ...] = (0.003, 0.006, 0.3, 0.12)
    angle_scatter: float = 0.15  # of a chosen plane's RAAN and phase, in slots
    ellipse_whim: float = 0.04  # enough to try the perigee on either side of the best
    choice_of_seats: int = 4  # times a shell's satellites, that should reach its first radius
    arc: tuple[float, float] = (
        math.radians(150.0),
        math.radians(420.0),
    )  # of RAAN that new planes keep within
    sectors_drawn: int = 8  # for an open plane, of which the best for that arc and the other planes is taken
    sector: tuple[float, float] = (math.radians(10.0), math.radians(30.0))  # its least and most half-width

    # Regular patterns
    stars: int = 32  # drawn for each shape
    star_span: tuple[float, float] = (math.radians(160.0), math.radians(300.0))
    most_star_planes: float = 1.3  # times the square root of the satellites
    least_star_share: float = 0.95  # of the satellites on offer, that a star's shape must use
    regular_near: float = 0.002  # the shortfall of a delta that tuning may yet mend
    deltas_tuned: int = 3  # of one size
    first_delta: float = 1.1  # times the satellites that counting demands, from which deltas are tried
    delta_budget: float = 0.7  # the share of the budget that trying every delta may take

    # An attempt
    free_members: int = 32
    regular_members: int = 16  # there are only a few variables to a shell
    rounds_afresh: tuple[Round, ...] = (
        Round(6, 30, 16, 400, hopeless=0.15),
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
    luck: float = 1e-4  # added to every shortfall that is compared, so that a near miss bars no other
    finished_behind: float = 1.6  # times the best shortfall at its cost, up to which a winner is finished
    finished_share: float = 0.012  # the shortfall above which finishing seldom succeeds
    finished_count: float = 150.0  # the same in samples, for a study with few
    last_generations: int = 100  # over a life, where they take the polish's place
    patience: int = 15  # generations with hardly any gain, after which those stop

    # The polish
    nearly_there: int = 40  # failing samples, from which the passes are gentle
    most_rounds: int = 480  # of all passes together
    most_careful_passes: int = 30  # for continuous coverage
    trial_passes: int = 2  # after which a design is given up, unless it has only this share of its gaps left:
    gaps_left: float = 0.03
    enough_gain: float = 0.7  # the share of failures that a pass may leave, and not count as stale
    stale_rounds: int = 60  # of passes without such a gain, that are borne once nearly there

    # The waves
    first_waves: int = 4  # attempts in each, while the cost is still being raised
    least_left: float = 0.3  # of the budget, however much a first design took
    recoveries: int = 3  # times that the search goes on, for that share again, if its design does not fly
    last_growth: float = 1.05  # of that cost, once a design is near
    hopeless: float = 0.03  # the shortfall of a lineage that is not worth redrawing
    afresh: float = 0.25  # the share of attempts on a new mix
    afresh_without_hope: float = 0.6  # the same while every lineage is hopeless
    resizing: float = 0.2  # the share on an old draft at a new cost; the rest redraw one
    free_for_life: float = 0.1  # the share of new drafts for a life that start with free planes
    free_without_hope: float = 0.5  # the same while no draft could be deployed
    cost_band: float = 0.86  # new drafts cost from this share of the cap upward
    whole_launches: float = 0.6  # the chance that a new mix fills every launch, where cost falls in steps
    spare_launches: float = 0.25  # the chance that a draft may spend more than its fewest launches cost
    much_cheaper: float = 0.97  # of the cap, under which a lineage has room to grow
    source_whim: float = 0.3  # in the choice of the lineage to grow
    restarting: float = 0.35  # the chance that all planes are redrawn, which finds another basin
    freeing: float = 0.15  # the chance that a regular draft has its planes freed instead
    most_freed: int = 24  # planes
    tries: float = 4.0  # without a gain, after which a lineage counts as twice as far from serving
    gain: float = 0.9  # the share of that distance that counts as one
    ambition: float = 1.0  # the power of its saving by which a lineage is favoured
    least_saving: float = 0.01  # added to that share of the cost

    # The best service. Shortfalls are compared by their odds
    service_times: int = 8000  # on which a design is finished
    service_span: tuple[float, float] = (
        math.radians(10.0),
        math.radians(300.0),
    )  # few planes do best huddled
    rounds_service: tuple[Round, ...] = (Round(3, 20, 16, 600, 1.5), Round(1, 30, 32, 2000))
    rounds_service_free: tuple[Round, ...] = (Round(2, 40, 16, 600, 1.3), Round(1, 50, 32, 2000))
    service_patience: int = 40  # generations, for a shortfall that is mostly out of reach never falls much
    service_behind: float = 1.08  # times the best shortfall, up to which a winner is finished
    service_families: int = 6  # that are each tried alone
    service_parents: int = 4  # the best drafts, which are changed and tried again
    clustered: float = 0.25  # the share of attempts that start from clusters, while the service is poor
    poor_service: float = 0.25  # the shortfall above which it is
    cluster_size: tuple[float, float] = (1.0, 3.2)  # times the satellites that a site needs in view
    cluster_width: tuple[float, float] = (0.3, 0.8)  # of a footprint's radius
    least_across: float = 0.4  # the least share of their RAANs by which planes are taken to stand apart
    smaller_sizes: tuple[float, ...] = (0.25, 0.5, 0.75)  # shares of the answer's, for the report to compare

    # Filling the gaps of a shell that is in orbit
    gap_tolerance: float = math.radians(0.7)  # within which two empty slots are one
    gap_pairs: int = 200  # of its satellites, whose spacing is repeated from all the others
    gap_votes: float = 0.25  # the share of the most votes from which a place counts as an empty slot
    gap_places: int = 1500  # that are tried at each step
    most_off_pattern: int = 12  # satellites that are placed one by one where the pattern has no slot
    gap_near: float = 0.002  # the shortfall from which a confirmation is tried

    # Taking satellites out
    removals_tried: int = 2  # at each step
    removal_budget: float = 0.15  # as a share of the attempts' budget, and beyond it

    # What the sampling changes
    effort: int = 1  # times the evaluations
    polishes: bool = True  # if not, evolution goes on instead
    closes_gaps: bool = False
    regular_first: bool = False  # whether every delta is tried first, and planes are seldom freed
    lower_shell: float = 1.0  # the worth of a new shell that is too low to keep step

    def for_demand(self, demand: Demand) -> "BestTuning":
        return replace(self, **_CHANGES[demand.service.sampling.basis](self))


def _continuous(tuning: BestTuning) -> dict[str, Any]:
    last = (Round(1, 40, 32, 2200, 1.5, 4e-4), Round(1, 60, 32, 9000))  # rare gaps need many times to show
    return {
        "effort": 3,  # closing every gap takes a long polish
        "closes_gaps": True,
        "in_step": 1.0,
        "giving_up_height": 1.0,
        "lower_ride": 0.1,  # without keeping step, gaps seldom close
        "lower_shell": 0.1,
        "rounds_afresh": (*tuning.rounds_afresh[:-1], *last),
        "rounds_again": (*tuning.rounds_again[:-1], *last),
        "finished_share": 2e-4,  # far less, for no sample can be dodged
        "finished_count": tuning.nearly_there,
        "restarting": 0.7,  # the few good basins are far better than the rest
    }


def _life(tuning: BestTuning) -> dict[str, Any]:
    """A second shell is seldom better geometry, and a polish would fit the noise of the times."""
    return {
        "most_shells": (1, 1, 2),
        "polishes": False,
        "regular_first": True,
        "lower_shell": tuning.lower_ride,
    }


_CHANGES = {Basis.SAMPLES: lambda _: {}, Basis.CONTINUOUS: _continuous, Basis.LIFE: _life}
BEST = BestTuning()
