"""A constellation's availability, DOP and satellites in view over its service, for `evaluate`."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from piggynav.coverage.existing import Existing
from piggynav.coverage.kernel import WIDTH, Evaluator, at_service_start
from piggynav.coverage.sites import Sites
from piggynav.mission.constellation import Constellation
from piggynav.mission.service import Basis, Service, Stream, judged_count

_BLOCK = 250_000  # samples evaluated at once
_RANKED = 10_000_000  # samples; of more, the percentile takes an even share


class Appraisal(NamedTuple):
    shares: np.ndarray  # [site]: of the times that pass
    served: np.ndarray  # [site]
    over_the_life: bool  # whether those times are spread over it
    figures: dict[str, Any]  # a DOP is None where too few samples have a fix


def appraise(
    constellation: Constellation, sites: Sites, service: Service, existing: Sequence[Existing] = ()
) -> Appraisal:
    """On the scored samples or, under real physics or for a life of its own, on the verifier's times."""
    sampling, requirement = service.sampling, service.requirement
    times = sampling.sample_times()
    if spread := sampling.basis is not Basis.SAMPLES or sampling.life != sampling.dense_span:
        times = sampling.spread(judged_count(len(sites)), Stream.JUDGE)
    elements, evaluator = at_service_start(constellation, service), Evaluator(sites, service, times[:0])
    samples, size = len(sites) * len(times), WIDTH * max(1, _BLOCK // (WIDTH * len(sites)))
    thinning = min(math.ceil(samples / _RANKED), len(times))

    failures, ranked = np.zeros(len(sites), int), []
    dop_sum, fixes, seen, fewest = 0.0, 0, 0.0, math.inf
    for start in range(0, len(times), size):
        dop, in_view = evaluator.at(times[start : start + size], existing).dop_and_in_view(elements)
        failures += requirement.failing(dop, in_view).sum(axis=1)
        fixed = np.isfinite(dop)
        dop_sum, fixes = dop_sum + float(dop.sum(where=fixed)), fixes + int(fixed.sum())
        seen, fewest = seen + float(in_view.sum()), min(fewest, float(in_view.min()))
        ranked.append(np.where(fixed, dop, np.inf)[:, -start % thinning :: thinning].flatten())

    shares, served = 1.0 - failures / len(times), failures <= requirement.allowed_failures(len(times))
    p95 = float(np.quantile(np.concatenate(ranked), 0.95, method="inverted_cdf", overwrite_input=True))
    figures: dict[str, Any] = {
        "meets_requirement": bool(served.all()),
        "availability": float(shares.mean()),
        "weighted_availability": float(sites.weighted_mean(shares)),
        "worst_site_availability": float(shares.min()),
        "mean": dop_sum / fixes if fixes else None,
        "p95": p95 if math.isfinite(p95) else None,
        "in_view_mean": seen / samples,
        "in_view_min": int(fewest),
        "times": len(times),
    }
    if spread and failures.any():
        figures["worst_site"] = sites.names[int(np.argmin(shares))]
    return Appraisal(shares, served, spread, figures)
