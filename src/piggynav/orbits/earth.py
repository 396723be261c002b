"""The Earth model."""

from typing import NamedTuple


class Earth(NamedTuple):
    """Gravity to J2, spin and shape. A named tuple, so that compiled code takes it whole."""

    mu: float  # km³/s²
    radius: float  # km, equatorial
    j2: float
    spin: float  # rad/s
    flattening: float = 0.0
    short_period: bool = False  # whether hand-overs between mean elements and states include J2's terms
