"""What a search is after: which designs are admissible, how they rank, and what the next may cost.

Both goals read one front. `served` [..., site] is the satellites that each site sees on average, over those
that it needs, and `weights` are those sites'.
"""

import math
from dataclasses import dataclass

import numpy as np

from piggynav.coverage.kernel import Tally
from piggynav.design.trial import Trial
from piggynav.design.tuning import COST_STEP, TUNING
from piggynav.settings.designs import MOST_SATELLITES


@dataclass(frozen=True)
class LeastCost:
    """The design that meets the requirement at every site for the least, its replacements included."""

    most_satellites: int = MOST_SATELLITES
    tally = Tally.SAMPLES

    def admits(self, trial: Trial) -> bool:
        return trial.converged

    def standing(self, trial: Trial) -> tuple[float, float]:
        """Lower is better."""
        return trial.cost + trial.renewal, trial.satellites

    def cost_cap(self, best: Trial | None, budget: float, satellites: int | None = None) -> float:
        """A design of fewer satellites needs fewer replacements, and so may cost more at first."""
        if not best:
            return budget
        saved = best.renewal * (1.0 - (satellites or best.satellites) / best.satellites)
        return min(best.cost + saved - COST_STEP, budget)

    def merit(self, served: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """The neediest site decides."""
        return served.min(axis=-1)

    def priorities(self, served: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """What more in view is worth at each site."""
        return np.exp(-TUNING.neediness * (served - served.min()) / (served.mean() or 1.0))


@dataclass(frozen=True)
class MostService:
    """The highest availability, averaged over the sites by weight, within a size and the budget."""

    most_satellites: int = MOST_SATELLITES
    tally = Tally.WEIGHT_OF_SAMPLES

    def admits(self, trial: Trial) -> bool:
        return trial.cost < math.inf

    def standing(self, trial: Trial) -> tuple[float, float]:
        return 0.0 if trial.converged else 1.0 - trial.availability, trial.cost

    def cost_cap(self, best: Trial | None, budget: float, satellites: int | None = None) -> float:
        """Once a design never fails, only a cheaper one can beat it."""
        return best.cost - COST_STEP if best and best.converged else budget

    def merit(self, served: np.ndarray, weights: np.ndarray) -> np.ndarray:
        return served @ self.priorities(served, weights)

    def priorities(self, served: np.ndarray, weights: np.ndarray) -> np.ndarray:
        return weights / weights.sum() if weights.any() else np.full(len(weights), 1.0 / len(weights))


Goal = LeastCost | MostService
