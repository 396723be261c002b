"""`Measurement` for compiled code: who is seen, and with what weight. Every form of the kernel asks here."""

from typing import Any, NamedTuple

from piggynav.compiled import inner
from piggynav.lanes.operations import sqrt, where

RAMP_MIDDLE = 2.75  # widths above the mask at which the smooth weight is a half


class Horizon(NamedTuple):
    """A line of sight at the lowest mask m, from the lowest site, at radius R, is a tangent to a sphere.

    TANGENT is a satellite's distance from the point of contact, and FARTHEST its range squared.
    """

    sphere: float  # R cos m
    behind: float  # R sin m, from the point of contact to the site
    shared: bool  # whether every site has just this R and m, on a round Earth


@inner
def is_seen(height: Any, least: Any) -> Any:
    """`height` is anything that rises with the elevation, such as its sine. `least` is that at the mask."""
    return height >= least


@inner
def ramp(sine: Any, middle: Any, width: float) -> Any:
    """A weight that fades in across the mask, and its slope with the sine of elevation.

    It is nearly zero at the mask, so that a satellite just under it cannot pass for one in view. Its tail is
    a power law, so that one well under it is still drawn in. `middle` is in widths.
    """
    above = sine * (1.0 / width) - middle
    root = sqrt(above * above + 4.0)
    odds = (above + root) * (above + root)
    odds *= odds  # sixteen times the odds
    both = 1.0 / ((16.0 + odds) * root)
    weight = where(sine > -0.9, odds * both * root, 0.0)
    return weight, 64.0 / width * weight * both
