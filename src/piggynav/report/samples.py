"""What the report needs of a DOP cube, gathered in one pass so that the cube need not fit in memory."""

from dataclasses import dataclass

import numpy as np

from piggynav.formats.stored.results import DesignResults
from piggynav.report.case import Case

_BLOCK = 2_000_000  # samples read at once
_MEDIAN_OF = 25_000_000  # samples; of a larger cube, the medians take an even share
_MOST_IN_VIEW = 100  # that are told apart
_BANDS = 250  # rows of the picture of the cube


@dataclass(frozen=True, eq=False)
class Samples:
    times: np.ndarray
    worst: np.ndarray  # [site]; inf if some sample has no fix
    mean: np.ndarray  # [site], of the samples that have a fix
    median: np.ndarray  # [site]
    p95: np.ndarray  # [site]
    fails: np.ndarray  # [site, time]
    failures: np.ndarray  # [site]
    served: np.ndarray  # [site]
    bands: np.ndarray  # [band, time]: the worst of each run of sites, from north to south
    firsts: np.ndarray  # [band, time]: the first of each run
    series: np.ndarray  # [landmark, time]
    seen: np.ndarray  # [site, count]: the samples with so many of ours in view, if that is asked

    @classmethod
    def of(cls, case: Case, design: DesignResults, suffix: str = "") -> "Samples":
        """With the suffix `_without`, of what is in orbit already."""
        metric = case.service.metric
        with design.gdop as cube:
            dop, times = cube[f"gdop{suffix}"], cube["time"].values
            count = dop.shape[0]
            firsts = np.linspace(0, count, min(count, _BANDS), endpoint=False).astype(int)
            worst, total, fixes = np.zeros((3, count))
            fails, bands, picks, series, kept = [], [], [], [], []
            seen = np.zeros((count, _MOST_IN_VIEW + 1), int)
            thinning = -(-dop.size // _MEDIAN_OF)
            stride = max(1, _BLOCK // count)
            for start in range(0, len(times), stride):
                block = np.nan_to_num(dop[:, start : start + stride].values, nan=np.inf, posinf=np.inf)
                fixed = np.isfinite(block)
                worst = np.maximum(worst, block.max(axis=1))
                total += block.sum(axis=1, where=fixed)
                fixes += fixed.sum(axis=1)
                in_view = np.zeros(block.shape, int)
                if metric.in_view:
                    in_view += cube[f"in_view{suffix}"][:, start : start + stride].values
                    places = np.minimum(in_view, _MOST_IN_VIEW) + seen.shape[1] * np.arange(count)[:, None]
                    seen += np.bincount(places.ravel(), minlength=seen.size).reshape(seen.shape)
                if metric.is_geometric:
                    fails.append(metric.failing(block, in_view))
                else:
                    fails.append(cube[f"failing{suffix}"][:, start : start + stride].values > 0)
                bands.append(np.maximum.reduceat(block[case.north_to_south], firsts))
                picks.append(block[case.north_to_south[firsts]])
                series.append(block[case.landmarks])
                kept.append(block[:, -start % thinning :: thinning].astype(np.float32))
        failed = np.hstack(fails)
        failures = failed.sum(axis=1)
        served = case.service.served(failures, len(times))
        mean = total / np.where(fixes > 0, fixes, np.nan)
        median, p95 = np.quantile(
            np.hstack(kept), [0.5, 0.95], axis=1, method="higher", overwrite_input=True
        ).astype(float)
        pictures = (np.hstack(bands), np.hstack(picks), np.hstack(series))
        return cls(times, worst, mean, median, p95, failed, failures, served, *pictures, seen)

    @property
    def fewest_in_view(self) -> np.ndarray:
        return (self.seen > 0).argmax(axis=1)

    @property
    def mean_in_view(self) -> np.ndarray:
        return self.seen @ np.arange(self.seen.shape[1]) / len(self.times)

    @property
    def worst_first(self) -> np.ndarray:
        """The sites by their failing samples, then by their worst DOP."""
        return np.lexsort((-self.worst, -self.failures))

    def stretches(self, step: float) -> list[slice]:
        """The runs of samples with no gap between them."""
        ends = 1 + np.flatnonzero(np.diff(self.times) / np.timedelta64(1, "s") > 1.5 * step)
        return [slice(first, last) for first, last in zip([0, *ends], [*ends, len(self.times)], strict=True)]
