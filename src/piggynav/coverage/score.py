"""The competition's score: the summed weight of the sites that are served."""

import numpy as np

from piggynav.coverage.sites import Sites
from piggynav.mission.service import Service


def failing(dop: np.ndarray, service: Service) -> np.ndarray:
    """Which samples fail. No fix, whether inf or NaN, fails."""
    return ~(dop <= service.requirement.limit)


def served(dop: np.ndarray, service: Service) -> np.ndarray:
    """Which sites of a cube [site, time] pass enough of their samples."""
    return failing(dop, service).sum(axis=1) <= service.requirement.allowed_failures(dop.shape[1])


def score(dop: np.ndarray, sites: Sites, service: Service) -> float:
    return float(sites.weight[served(dop, service)].sum())
