"""The competition's score: the summed weight of the sites that are served."""

import numpy as np

from piggynav.coverage.sites import Sites
from piggynav.mission.service import Service


def served(fails: np.ndarray, service: Service) -> np.ndarray:
    """Which sites pass enough of their samples. `fails` is [site, time]."""
    return service.served(fails.sum(axis=1), fails.shape[1])


def score(fails: np.ndarray, sites: Sites, service: Service) -> float:
    return float(sites.weight[served(fails, service)].sum())
