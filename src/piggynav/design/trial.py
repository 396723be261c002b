"""What a search found at one size."""

import math
from dataclasses import dataclass

import numpy as np

from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.manifest import cheapest_manifest
from piggynav.deployment.offer import Offer
from piggynav.design.objective import Objective
from piggynav.design.shapes import Shape


@dataclass(frozen=True, eq=False)
class Trial:
    """The best of one or more runs at one shape."""

    pattern: str
    shape: Shape
    satellites: int  # more than the shape's with a guest plane; fewer once thinned
    elements: np.ndarray
    loss: float  # the objective at the end: zero if it converged, inf if nothing could be deployed
    cost: float  # by the manifest's estimates; inf if it cannot be deployed
    history: np.ndarray  # the objective as the best run went; NaN while nothing could be deployed
    evaluations: int
    runs: int = 1
    converged_runs: int = 0

    @property
    def converged(self) -> bool:
        return self.loss == 0.0

    @classmethod
    def of(
        cls,
        pattern: str,
        shape: Shape,
        elements: np.ndarray,
        history: list[float],
        evaluations: int,
        offer: Offer,
    ) -> "Trial":
        """One run, whose history ends with the objective of `elements`."""
        try:
            cost = math.inf if math.isnan(history[-1]) else cheapest_manifest(elements, offer).cost
        except UndeployableError:
            cost = math.inf
        loss = history[-1] if cost < math.inf else math.inf
        return cls(
            pattern,
            shape,
            len(elements),
            elements,
            loss,
            cost,
            np.array(history),
            evaluations,
            1,
            int(loss == 0.0),
        )

    @classmethod
    def of_run(cls, pattern: str, objective: Objective, best: np.ndarray, fitness: list[float]) -> "Trial":
        """From an optimiser's best point, and its best fitness after each generation."""
        history = [loss if objective.deployable(loss) else math.nan for loss in fitness]
        shape, elements = objective.shape(best), objective.elements(best)
        return cls.of(pattern, shape, elements, history, objective.evaluations, objective.offer)
