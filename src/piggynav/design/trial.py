"""What a search found at one size."""

import math
from dataclasses import dataclass, replace

import numpy as np

from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.manifest import cheapest_manifest
from piggynav.deployment.offer import Offer
from piggynav.design.attrition import renewal_cost
from piggynav.design.objective import PatternObjective
from piggynav.design.shapes import Shape
from piggynav.mission.shell import Shell


@dataclass(frozen=True, eq=False)
class Trial:
    """The best of one or more runs at one shape."""

    pattern: str
    shells: tuple[Shell, ...]
    elements: np.ndarray  # of every satellite, which a polish may have moved off its shell's pattern
    loss: float  # the objective at the end: zero if it converged, inf if nothing could be deployed
    cost: float  # by the manifest's estimates; inf if it cannot be deployed
    history: np.ndarray  # the objective as the best run went; NaN while nothing could be deployed
    evaluations: int
    runs: int = 1
    converged_runs: int = 0
    # On times that no optimiser saw, by weight and at the worst site. The paper's searches leave these at 0.
    availability: float = 0.0
    worst_availability: float = 0.0
    renewal: float = 0.0  # the expected cost of its replacements, if it converged

    @property
    def satellites(self) -> int:
        return len(self.elements)

    @property
    def shape(self) -> Shape:
        """Its planes in all shells, and the slots of the fullest."""
        sizes = [plane.satellites for shell in self.shells for plane in shell.planes]
        return Shape(len(sizes), max(sizes))

    @property
    def converged(self) -> bool:
        return self.loss == 0.0

    def beats(self, other: "Trial") -> bool:
        """Whether it is no worse in cost or in either availability, and is confirmed if the other is."""
        serves_as_well = (
            self.availability >= other.availability and self.worst_availability >= other.worst_availability
        )
        return self.cost <= other.cost and serves_as_well and self.converged >= other.converged

    @classmethod
    def of(
        cls,
        pattern: str,
        shells: tuple[Shell, ...],
        elements: np.ndarray,
        history: list[float],
        evaluations: int,
        offer: Offer,
        packed_cost: float | None = None,
    ) -> "Trial":
        """One run, whose history ends with the objective of `elements`. One that falls short is spared its
        manifest if a `packed_cost` is given: a cost within which the search's packing has seated it."""
        if math.isnan(history[-1]):
            cost = math.inf
        elif history[-1] and packed_cost is not None:
            cost = packed_cost
        else:
            try:
                cost = cheapest_manifest(elements, offer).cost
            except UndeployableError:
                cost = math.inf
        loss = history[-1] if cost < math.inf else math.inf
        trial = cls(pattern, shells, elements, loss, cost, np.array(history), evaluations)
        return trial if loss else replace(trial, converged_runs=1, renewal=renewal_cost(elements, offer))

    @classmethod
    def of_run(
        cls, pattern: str, objective: PatternObjective, best: np.ndarray, fitness: list[float]
    ) -> "Trial":
        """From an optimiser's best point, and its best fitness after each generation."""
        history = [loss if objective.deployable(loss) else math.nan for loss in fitness]
        shape, elements = objective.shape(best), objective.elements(best)
        return cls.of(
            pattern,
            (Shell.of(elements, shape.slots),),
            elements,
            history,
            objective.evaluations,
            objective.offer,
        )
