"""Long tables of numbers as text, written a column at a time, which is many times as fast as by line."""

from collections.abc import Sequence

import numpy as np

_NOTHING = 0  # a character that is left out
_THOUSAND = np.array([list(b"%03d" % k) for k in range(1000)], np.uint8)
_LARGEST = 2.0**53  # of a number's digits


def fixed_point(values: np.ndarray, decimals: int) -> np.ndarray:
    """The characters [row, place] of each value, as by %f."""
    scaled = np.rint(np.abs(values) * 10.0**decimals)
    if not (scaled < _LARGEST).all():
        return characters(np.array([f"{value:.{decimals}f}" for value in values], "S"))
    whole = scaled.astype(np.int64)
    groups = -(-max(len(str(whole.max(initial=0))), decimals + 1) // 3)
    digits = np.hstack([_THOUSAND.take(whole // 1000**k % 1000, axis=0) for k in reversed(range(groups))])
    point = 3 * groups - decimals
    for place in range(point - 1):
        digits[:, place] *= whole >= 10 ** (3 * groups - 1 - place)
    sign, dot = np.signbit(values) * np.uint8(ord("-")), np.full(len(values), ord("."), np.uint8)
    return np.column_stack([sign, digits[:, :point], dot, digits[:, point:]])


def characters(texts: np.ndarray) -> np.ndarray:
    """Those [row, place] of an array of ASCII strings."""
    codes = texts.view(np.uint8 if texts.dtype.kind == "S" else np.uint32)
    return codes.reshape(len(texts), -1).astype(np.uint8)


def joined(columns: Sequence[np.ndarray]) -> str:
    """A line for each row, with a space between its columns. The last has no end."""
    gap = np.full((len(columns[0]), 1), ord(" "), np.uint8)
    table = np.hstack([part for column in columns for part in (column, gap)])
    table[:, -1] = ord("\n")
    return table.tobytes().translate(None, bytes([_NOTHING])).decode()[:-1]
