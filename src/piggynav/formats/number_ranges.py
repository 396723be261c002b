"""Whole numbers in words."""

from collections.abc import Sequence

import numpy as np


def ranges(numbers: Sequence[int] | np.ndarray, comma: str) -> str:
    """1–3, 7."""
    runs = np.split(np.asarray(numbers), 1 + np.flatnonzero(np.diff(numbers) != 1))
    return comma.join(f"{run[0]}–{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs)
