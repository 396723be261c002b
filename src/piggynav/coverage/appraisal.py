"""A constellation's availability, DOP and satellites in view over its service, for `evaluate`."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from piggynav.compiled import compiled
from piggynav.coverage.errors import AXES, SUMMARY, percentiles
from piggynav.coverage.existing import Existing
from piggynav.coverage.expected import FleetSurvey
from piggynav.coverage.kernel import Evaluator, Measures, at_service_start, compiled_passes
from piggynav.coverage.sites import Sites
from piggynav.mission.constellation import Constellation
from piggynav.mission.rules import Flight
from piggynav.mission.service import Service

_RANKED = 10_000_000  # samples; of more, the percentile takes an even share
_ERRORS_RANKED = 3_000_000
# Of a site: the sums of its finite DOPs and of those in view, its largest DOP, and its fewest in view.
_TALLY = np.dtype(
    [("failures", int), ("fixes", int), *((name, float) for name in ("dop", "seen", "worst", "fewest"))]
)


class Appraisal(NamedTuple):
    shares: np.ndarray  # [site]: of the times that pass
    served: np.ndarray  # [site]
    over_the_life: bool  # whether those times are spread over it
    figures: dict[str, Any]  # a DOP is None where too few samples have a fix


class _Totals(NamedTuple):
    failures: np.ndarray  # [site]
    worst: np.ndarray  # [site]: the largest DOP
    figures: dict[str, Any]


def flattened(figures: dict[str, Any]) -> dict[str, Any]:
    """With each error's figures at the top, as in doppler_horizontal_p95_m."""
    flat: dict[str, Any] = {}
    for name, value in figures.items():
        flat |= (
            {f"{name}_{key}": each for key, each in value.items()}
            if isinstance(value, dict)
            else {name: value}
        )
    return flat


def with_failures(
    constellation: Constellation, sites: Sites, service: Service, existing: Sequence[Existing], flight: Flight
) -> dict[str, Any]:
    """The figures of the worst year, if the mission has failures."""
    if not flight.mission.failures:
        return {}
    survey, elements = FleetSurvey(sites, service, existing), at_service_start(constellation, service)
    worst = float(survey.worst_year(elements, survey.unplanned(elements, flight)).min())
    return {
        "meets_requirement_with_failures": worst >= service.availability - 1e-12,
        "worst_site_availability_with_failures": worst,
    }


def appraise(
    constellation: Constellation,
    sites: Sites,
    service: Service,
    existing: Sequence[Existing] = (),
    scored: Measures | None = None,
) -> Appraisal:
    """With every satellite working. The score is of the scored samples. So is the rest, unless real physics
    or a life of its own asks for the verifier's times. `scored` are the samples, if they are at hand."""
    sampling = service.sampling
    times = sampling.sample_times()
    elements, evaluator = at_service_start(constellation, service), Evaluator(sites, service, times[:0])
    totals = _totals(
        [scored] if scored else _blocks(evaluator, elements, times, existing), evaluator, len(times)
    )
    served = service.served(totals.failures, len(times))
    figures: dict[str, Any] = {
        "score": float(sites.weight[served].sum()),
        "full_score": float(sites.weight.sum()),
        "dop": service.metric.dop,
        "max_gdop": float(totals.worst.max()) if np.isfinite(totals.worst).all() else None,
        "worst_site": sites.names[np.lexsort((totals.worst, totals.failures))[-1]],
        "sites_served": int(served.sum()),
        "failing_samples": int(totals.failures.sum()),
        "samples": len(sites) * len(times),
    }
    if spread := sampling.is_spread:
        times = sampling.judged_times(len(sites))
        totals = _totals(_blocks(evaluator, elements, times, existing), evaluator, len(times))
        served = service.served(totals.failures, len(times))
    shares = 1.0 - totals.failures / len(times)
    figures |= {
        "meets_requirement": bool(served.all()),
        "availability": float(shares.mean()),
        "weighted_availability": float(sites.weighted_mean(shares)),
        "worst_site_availability": float(shares.min()),
        **totals.figures,
    }
    if spread and totals.failures.any():
        figures["worst_site"] = sites.names[int(np.argmin(shares))]
    return Appraisal(shares, served, spread, figures)


def _blocks(
    evaluator: Evaluator, elements: np.ndarray, times: np.ndarray, existing: Sequence[Existing]
) -> Iterator[Measures]:
    return (evaluator.at(block, existing).measures(elements) for block in evaluator.blocks(times))


def _totals(blocks: Iterable[Measures], evaluator: Evaluator, times: int) -> _Totals:
    """In one pass over so many times."""
    count, metric = len(evaluator.sites), evaluator.service.metric
    samples = count * times
    thinning, error_thinning = (min(math.ceil(samples / most), times) for most in (_RANKED, _ERRORS_RANKED))
    tally, highest = np.zeros(count, _TALLY), _Highest(count * math.ceil(times / thinning))
    tally["fewest"] = np.inf
    failures, kept, start = np.zeros(count, int), [], 0
    for dop, in_view, errors, failing in blocks:
        _add(tally, dop, in_view, float(metric.limit), float(metric.in_view))
        highest.add(dop[:, -start % thinning :: thinning])
        kept.append(errors[..., -start % error_thinning :: error_thinning])
        failures += 0 if failing is None else failing.sum(axis=1)
        start += dop.shape[1]
    p95, fixes = highest.percentile(), int(tally["fixes"].sum())
    figures: dict[str, Any] = {
        "mean": float(tally["dop"].sum()) / fixes if fixes else None,
        "p95": p95 if math.isfinite(p95) else None,
        "in_view_mean": float(tally["seen"].sum()) / samples,
        "in_view_min": int(tally["fewest"].min()),
        "times": times,
    }
    for limit, errors in zip(metric.errors, np.concatenate(kept, axis=-1), strict=True):
        figures[limit.kind] = {
            f"{axis}_{name}_m": float(value) if value < np.inf else None
            for axis, values in zip(
                AXES, percentiles(errors.reshape(len(AXES), -1), list(SUMMARY.values())), strict=True
            )
            for name, value in zip(SUMMARY, values, strict=True)
        }
    return _Totals(tally["failures"] if metric.is_geometric else failures, tally["worst"], figures)


@compiled
def _add(tally: np.ndarray, dop: np.ndarray, in_view: np.ndarray, limit: float, needed: float) -> None:
    """NumPy would take a third as long as the kernel."""
    for site in range(len(tally)):
        row = tally[site]
        failures, fixes, total, seen, worst, fewest = 0, 0, 0.0, 0.0, row.worst, row.fewest
        for moment in range(dop.shape[1]):
            value, ours = dop[site, moment], in_view[site, moment]
            value = value if value < np.inf else np.inf  # NaN is no fix too
            failures += not compiled_passes(value, limit, ours, needed)
            fixes, total = fixes + (value < np.inf), total + (value if value < np.inf else 0.0)
            seen, worst, fewest = seen + ours, max(worst, value), min(fewest, ours)
        row.failures, row.fixes = row.failures + failures, row.fixes + fixes
        row.dop, row.seen, row.worst, row.fewest = row.dop + total, row.seen + seen, worst, fewest


@compiled
def _above(values: np.ndarray, floor: float) -> np.ndarray:
    found, count = np.empty(values.size + 1), 0
    for row in range(values.shape[0]):
        for column in range(values.shape[1]):
            found[count] = values[row, column]
            count += not values[row, column] <= floor
    return found[:count].copy()


class _Highest:
    """Keeps only those of `count` values that may be among the highest 5%. NaN ranks above all."""

    def __init__(self, count: int) -> None:
        self._wanted = count - math.ceil(0.95 * count) + 1
        self._kept, self._floor = [np.empty(0)], -math.inf

    def add(self, values: np.ndarray) -> None:
        self._kept.append(_above(values, self._floor))
        if sum(map(len, self._kept)) > 2 * self._wanted:
            self._floor = self.percentile()

    def percentile(self) -> float:
        self._kept = [np.partition(np.concatenate(self._kept), -self._wanted)[-self._wanted :]]
        return float(self._kept[0][0])
