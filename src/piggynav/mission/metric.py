"""What a site needs at one time, and the one rule by which a sample passes."""

import math
from dataclasses import dataclass
from typing import Any


def passes(value: Any, limit: float, in_view: Any, needed: float) -> Any:
    """For numbers, arrays or the kernel's lanes. No fix is inf, which only an infinite limit passes."""
    return (value <= limit) & (in_view >= needed)


@dataclass(frozen=True)
class Metric:
    dop: str  # gdop, pdop, hdop, vdop or tdop
    limit: float  # inf where no fix is asked for
    in_view: int = 0  # of our own satellites, at least

    @property
    def needs_fix(self) -> bool:
        return self.limit < math.inf

    def failing(self, dop: Any, in_view: Any) -> Any:
        return ~passes(dop, self.limit, in_view, self.in_view)
