"""What the sites need: by which measure, for how much of the time, and at which times it is judged."""

import math
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from piggynav.mission.measurement import Measurement
from piggynav.mission.metric import Metric
from piggynav.mission.sampling import Sampling
from piggynav.orbits.earth import Earth


@dataclass(frozen=True)
class Service:
    earth: Earth
    start: float  # MJD2000
    measurement: Measurement
    metric: Metric
    sampling: Sampling
    availability: float  # the share of the time for which a site must pass

    def allowed_failures(self, samples: int) -> int:
        """How many of `samples` a site may fail and still be served."""
        return math.floor((1.0 - self.availability) * samples + 1e-9)

    def served(self, failures: np.ndarray, samples: int) -> np.ndarray:
        return failures <= self.allowed_failures(samples)

    def stricter(self, share: float, angle: float) -> "Service":
        """With the limits lowered by `share`, and the masks raised by `angle`."""
        return self.changed(margin=self.measurement.margin + angle, metric=self.metric.scaled(1.0 - share))

    def changed(self, **changes: Any) -> "Service":
        """With other values for some fields, of its own or of its parts."""
        parts: dict[str, Any] = {name: getattr(self, name) for name in ("measurement", "metric", "sampling")}
        for name, part in parts.items():
            own = {each.name: changes.pop(each.name) for each in fields(part) if each.name in changes}
            parts[name] = replace(part, **own)
        return replace(self, **parts | changes)
