"""DOP over site and time as an xarray dataset, computed in dask chunks."""

from collections.abc import Sequence

import dask
import dask.array
import numpy as np
import xarray as xr

from piggynav.coverage.errors import AXES
from piggynav.coverage.existing import Existing
from piggynav.coverage.kernel import Evaluator, Measures, at_service_start
from piggynav.coverage.sites import Sites
from piggynav.mission.constellation import Constellation
from piggynav.mission.metric import Metric
from piggynav.mission.service import Service
from piggynav.orbits.time import to_datetime

_CHUNK = 1_000_000  # samples


def dop_cube(
    constellation: Constellation, sites: Sites, service: Service, existing: Sequence[Existing] = ()
) -> xr.Dataset:
    """`gdop` [site, time] holds the study's DOP in float64, with inf for no fix, and `in_view` counts our
    satellites. Nothing is computed yet.

    Where more is asked, `failing` marks the samples that fail, and each error has a layer such as
    `doppler_vertical`. With satellites in orbit already, `gdop_without` and the like are for those alone.
    """
    times, metric, name = service.sampling.sample_times(), service.metric, service.metric.dop.upper()
    errors = [(limit.kind, axis) for limit in metric.errors for axis in AXES]
    count = 2 if metric.is_geometric else 3 + len(errors)
    evaluator = Evaluator(sites, service, times[:0])
    blocks = evaluator.blocks(times, _CHUNK)

    def layers(elements: np.ndarray, suffix: str, case: str) -> dict[str, xr.Variable]:
        def compute(block: np.ndarray) -> np.ndarray:
            found = evaluator.at(block, existing).measures(elements)
            more = (
                [] if found.failing is None else [found.failing, *found.errors.reshape(-1, *found.dop.shape)]
            )
            return np.array([found.dop, found.in_view, *more])

        chunks = [
            dask.array.from_delayed(dask.delayed(compute)(block), (count, len(sites), len(block)), float)
            for block in blocks
        ]
        dop, in_view, *more = dask.array.concatenate(chunks, axis=2)
        described = {"long_name": f"{name}{case}", "units": "1", "comment": "infinity is no fix"}
        limit = {"limit": service.metric.limit} if service.metric.limits_dop else {}
        counted = {"long_name": f"our satellites in view{case}", "units": "1"}
        found = {
            f"gdop{suffix}": xr.Variable(("site", "time"), dop, described | limit),
            f"in_view{suffix}": xr.Variable(("site", "time"), in_view.astype(np.int16), counted),
        }
        if more:
            failing = {"long_name": f"1 if the sample fails the requirement{case}", "units": "1"}
            found[f"failing{suffix}"] = xr.Variable(("site", "time"), more[0].astype(np.int8), failing)
        for (kind, axis), values in zip(errors, more[1:], strict=True):
            error = described | {"long_name": f"{axis} error, by {kind}{case}", "units": "m"}
            found[f"{kind}_{axis}{suffix}"] = xr.Variable(("site", "time"), values, error)
        return found

    variables = layers(at_service_start(constellation, service), "", "")
    if existing:
        variables |= layers(np.empty((0, 6)), "_without", " with only what is in orbit already")
    start = to_datetime(service.start).replace(tzinfo=None)
    moments = np.datetime64(start, "ns") + np.rint(times * 1e9).astype("timedelta64[ns]")
    encoding = {
        "units": f"seconds since {start}",
        "calendar": "standard",
        "dtype": "float64",
        "_FillValue": None,
    }
    clock = {"standard_name": "time", "long_name": "time (UTC)", "units_metadata": "leap_seconds: none"}
    label = {"dtype": "S1"}  # as characters, for CF wants numbers in a plain coordinate variable
    degrees = {"lat": ("latitude", "north", sites.latitude), "lon": ("longitude", "east", sites.longitude)}
    coordinates = {
        "time": xr.Variable("time", moments, clock, encoding),
        "site": xr.Variable("site", np.array(sites.names, dtype=object), {"long_name": "site name"}, label),
        "weight": xr.Variable("site", sites.weight, {"long_name": "weight in the score", "units": "1"}),
    }
    for key, (standard, way, angles) in degrees.items():
        attrs = {"standard_name": standard, "long_name": standard, "units": f"degrees_{way}"}
        coordinates[key] = xr.Variable("site", np.degrees(angles), attrs)
    return xr.Dataset(variables, coordinates, {"dop": service.metric.dop})


def measures_in(cube: xr.Dataset, metric: Metric) -> Measures:
    """Of a cube that has been computed."""
    dop = cube["gdop"].values
    errors = [[cube[f"{limit.kind}_{axis}"].values for axis in AXES] for limit in metric.errors]
    failing = None if metric.is_geometric else cube["failing"].values > 0
    return Measures(
        dop, cube["in_view"].values.astype(float), np.reshape(errors, (-1, len(AXES), *dop.shape)), failing
    )
