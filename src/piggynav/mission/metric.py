"""What a site needs at one time, and the one rule by which a sample passes."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

EPOCH_STEP = {"accuracy": 1.0, "doppler": 10.0, "convergence": 30.0}  # s between a window's measurements
_COARSE_STEP = 90.0  # s, for a search
_FEWEST_COARSE = 3
_WAIT_STEPS = (10.0, 30.0)  # s: the least and the most between a receiver's tries, if there is no window


def passes(value: Any, limit: float, in_view: Any, needed: float) -> Any:
    """For numbers, arrays or the kernel's lanes. No fix is inf, which only an infinite limit passes."""
    return (value <= limit) & (in_view >= needed)


@dataclass(frozen=True)
class ErrorLimit:
    """The largest root-mean-square errors of one way to find a position, in m. An infinite one asks
    nothing."""

    kind: str  # a key of EPOCH_STEP
    horizontal: float
    vertical: float
    window: float = 0.0  # s

    def epochs(self, coarse: bool = False) -> tuple[np.ndarray, float]:
        """The s from the window's start, and how many measurements each stands for.

        Coarse ones are fewer. With the same variance in time they would miss too many short passes, and from
        end to end they would flatter, so they spread halfway between the two.
        """
        step = EPOCH_STEP[self.kind]
        every = step * np.arange(math.floor(self.window / step + 1e-9) + 1)
        count = max(_FEWEST_COARSE, math.ceil(step * len(every) / _COARSE_STEP))
        if not coarse or count >= len(every):
            return every, 1.0
        evenly = np.linspace(-1.0, 1.0, count)
        half_span = 0.5 * (every.std() / evenly.std() + every.mean())
        return every.mean() + half_span * evenly, len(every) / count


@dataclass(frozen=True)
class Metric:
    """A sample must meet every condition, all at one time within the `wait`."""

    dop: str  # gdop, pdop, hdop, vdop or tdop
    limit: float  # inf where no DOP is asked for
    in_view: int = 0  # of our own satellites, at least
    errors: tuple[ErrorLimit, ...] = ()  # in the order of EPOCH_STEP
    wait: float = 0.0  # s
    coarse: bool = False  # whether windows are taken at fewer epochs, as in a search

    @property
    def limits_dop(self) -> bool:
        return self.limit < math.inf

    @property
    def is_geometric(self) -> bool:
        """Whether the DOP and the count in view are all that a sample needs."""
        return not (self.errors or self.wait)

    @property
    def window(self) -> float:
        """The longest, in s."""
        return max((each.window for each in self.errors), default=0.0)

    @property
    def is_instant(self) -> bool:
        return not (self.window or self.wait)

    @property
    def needs_fix(self) -> bool:
        """Whether the ranges of one moment must give a position."""
        return self.limits_dop or self.error("accuracy") is not None

    def error(self, kind: str) -> ErrorLimit | None:
        return next((each for each in self.errors if each.kind == kind), None)

    def tries(self) -> np.ndarray:
        """The s after a sample's time at which it may pass. A fix that comes and goes between two is missed,
        which errs on the safe side."""
        step = max(float(np.clip(self.wait / 60.0, *_WAIT_STEPS)), self.window / 10.0)
        return np.linspace(0.0, self.wait, math.ceil(self.wait / step) + 1)

    @property
    def work(self) -> int:
        """About how many DOPs take the time and memory of one sample. Blocks and budgets are divided by
        it."""
        epochs = {each.kind: len(each.epochs(self.coarse)[0]) for each in self.errors}
        phases = epochs.get("convergence", 0)
        return len(self.tries()) * (1 + epochs.get("doppler", 0) // 2 + 2 * phases + phases**2 // 8)

    def scaled(self, factor: float) -> "Metric":
        """With every limit times this."""
        errors = (
            replace(each, horizontal=factor * each.horizontal, vertical=factor * each.vertical)
            for each in self.errors
        )
        return replace(self, limit=factor * self.limit, errors=tuple(errors))

    def failing(self, dop: Any, in_view: Any) -> Any:
        """By the geometric conditions."""
        return ~passes(dop, self.limit, in_view, self.in_view)
