"""How large the errors in metres are: over the service, and against the time from a cold start."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from piggynav.coverage.existing import Existing
from piggynav.coverage.kernel import Evaluator
from piggynav.coverage.sites import Sites
from piggynav.mission.metric import EPOCH_STEP, ErrorLimit
from piggynav.mission.service import Service

AXES = ("horizontal", "vertical")
SUMMARY = {"median": 50.0, "p95": 95.0}
_OF_THE_WINDOW = (0.0, 0.1, 0.2, 0.4, 0.6, 0.8, 1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0)
_LONGEST = 3600.0  # s from a cold start, unless the window is longer
_SHORTEST_SCALE = 150.0  # s, which stands in for a shorter window


def percentiles(errors: np.ndarray, which: Sequence[float] | np.ndarray) -> np.ndarray:
    """Along the last axis, which they replace. Each is one of the values, so that no fix stays inf."""
    return np.moveaxis(
        np.percentile(np.where(np.isnan(errors), np.inf, errors), which, axis=-1, method="inverted_cdf"),
        0,
        -1,
    )


def error_samples(
    elements: np.ndarray, sites: Sites, service: Service, existing: Sequence[Existing], times: np.ndarray
) -> np.ndarray:
    """In m, [limit, axis, site, time], with no wait."""
    evaluator = Evaluator(sites, service.changed(wait=0.0), times[:0])
    found = [evaluator.at(block, existing).measures(elements).errors for block in evaluator.blocks(times)]
    return np.concatenate(found, axis=-1)


def cold_start_windows(limit: ErrorLimit) -> np.ndarray:
    """Whole epochs, round the window that is asked."""
    step, scale = EPOCH_STEP[limit.kind], max(limit.window, _SHORTEST_SCALE)
    windows = np.minimum(
        step * np.rint(np.multiply(_OF_THE_WINDOW, scale / step)), max(_LONGEST, limit.window)
    )
    return np.unique(np.append(windows, step * (limit.window // step)))


def cold_start(
    limit: ErrorLimit,
    elements: np.ndarray,
    sites: Sites,
    service: Service,
    existing: Sequence[Existing],
    times: np.ndarray,
) -> np.ndarray:
    """[axis, window, percentile of SUMMARY], over all these sites and times."""
    rules = (service.changed(errors=(replace(limit, window=window),)) for window in cold_start_windows(limit))
    each = [error_samples(elements, sites, rule, existing, times).reshape(len(AXES), -1) for rule in rules]
    return percentiles(np.stack(each, axis=1), list(SUMMARY.values()))
