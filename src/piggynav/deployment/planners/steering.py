"""The steering that makes given changes to a near-circular orbit for the least Δv, on a steady thrust.

Averaged over a revolution, the best thrust points along Gauss's equations weighted by five multipliers
(Edelbaum, 1965). Finding them is a convex problem, which reweighted least squares solves.
"""

import numpy as np

# The changes that are asked for, each as a speed: the fall of the circular speed, and that speed times the
# change of e cos ω, of e sin ω, of inclination, and of RAAN times sin i.
CLIMB, SHAPE_COS, SHAPE_SIN, TILT, TURN_NODE = range(5)
_SWING = 0.04  # an outward share, through which the thrust swings smoothly from one side to the other
_PASSES = 30  # always so many, so that the result is smooth in what is asked
_LATITUDES = (np.arange(48) + 0.5) * 2.0 * np.pi / 48
_TERMS = np.array([np.ones(48), np.cos(_LATITUDES), np.sin(_LATITUDES)])
_MOST_PERIGEES = 7  # at which the average is taken


def _gauss(perigees: np.ndarray) -> np.ndarray:
    """[perigee, (outward, along, normal), (1, cos u, sin u), change]: what a unit push does to each change.

    J2 turns the eccentricity vector as the satellite climbs, so its two parts are taken in axes that turn.
    """
    cos, sin, table = np.cos(perigees), np.sin(perigees), np.zeros((len(perigees), 3, 3, 5))
    table[:, 1, 0, CLIMB] = table[:, 2, 1, TILT] = table[:, 2, 2, TURN_NODE] = 1.0
    for change, x, y in ((SHAPE_COS, cos, sin), (SHAPE_SIN, -sin, cos)):
        table[:, 0, 1, change], table[:, 0, 2, change] = -y, x
        table[:, 1, 1, change], table[:, 1, 2, change] = 2.0 * x, 2.0 * y
    return table


def steer(changes: np.ndarray, perigees: np.ndarray) -> tuple[float, np.ndarray]:
    """The Δv, and a steering matrix for each part of a spiral, given the turn of the perigee there."""
    size = np.linalg.norm(changes)
    if not size > 0.0:
        return 0.0, _gauss(perigees)[..., CLIMB]
    sampled = np.linspace(perigees[0], perigees[-1], _MOST_PERIGEES)
    pushes = np.einsum("patc,tu->puac", _gauss(sampled), _TERMS).reshape(-1, 3, 5)
    products = np.einsum("nac,nad->ncd", pushes, pushes).reshape(-1, 25)
    multipliers, delta_v = changes / size, 0.0
    for _ in range(_PASSES):
        squares = products @ np.outer(multipliers, multipliers).ravel() + _swing(multipliers) ** 2
        scaled = np.linalg.solve((squares**-0.5 @ products).reshape(5, 5) / len(squares), changes)
        delta_v = float(np.linalg.norm(scaled))
        multipliers = scaled / delta_v
    steering = _gauss(perigees) @ multipliers
    steering[:, 0, 0] = _swing(multipliers)
    return delta_v, steering


def _swing(multipliers: np.ndarray) -> float:
    return float(_SWING * (multipliers[TILT] ** 2 + multipliers[TURN_NODE] ** 2))
