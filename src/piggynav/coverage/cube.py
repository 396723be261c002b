"""DOP over site and time as an xarray dataset, computed in dask chunks."""

from collections.abc import Sequence
from typing import Any

import dask
import dask.array
import numpy as np
import xarray as xr

from piggynav.coverage.existing import System
from piggynav.coverage.kernel import Evaluator, at_service_start
from piggynav.coverage.sites import Sites
from piggynav.mission.constellation import Constellation
from piggynav.mission.service import Service
from piggynav.orbits.time import to_datetime

_CHUNK = 1_000_000  # samples


def dop_cube(
    constellation: Constellation, sites: Sites, service: Service, existing: Sequence[System] = ()
) -> xr.Dataset:
    """`gdop` [site, time] holds the study's DOP in float64, with inf for no fix. Nothing is computed yet.

    With existing systems, `gdop_without` is the same for those alone.
    """
    times, name = service.sampling.sample_times(), service.requirement.dop.upper()
    evaluator = Evaluator(sites, service, times[:0])
    blocks = np.array_split(times, min(len(times), -(-len(times) * len(sites) // _CHUNK)))

    def variable(elements: np.ndarray, long_name: str) -> xr.Variable:
        def compute(block: np.ndarray) -> np.ndarray:
            return evaluator.at(block, existing).dop(elements)

        chunks = [
            dask.array.from_delayed(dask.delayed(compute)(block), (len(sites), len(block)), float)
            for block in blocks
        ]
        attrs = {
            "long_name": long_name,
            "units": "1",
            "comment": "infinity is no fix",
            "limit": service.requirement.limit,
        }
        return xr.Variable(("site", "time"), dask.array.concatenate(chunks, axis=1), attrs)

    variables = {"gdop": variable(at_service_start(constellation, service), name)}
    if existing:
        variables["gdop_without"] = variable(np.empty((0, 6)), f"{name} of the existing systems alone")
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
    return xr.Dataset(variables, coordinates, {"dop": service.requirement.dop})


def headline(cube: xr.Dataset, service: Service) -> dict[str, Any]:
    """A cube's score and its worst figures, in one pass. `max_gdop` is None if some sample has no fix."""
    dop = cube["gdop"].data
    worst, failures = dask.compute(dop.max(axis=1), (~(dop <= service.requirement.limit)).sum(axis=1))
    served = failures <= service.requirement.allowed_failures(dop.shape[1])
    return {
        "score": float(cube["weight"].values[served].sum()),
        "full_score": float(cube["weight"].sum()),
        "dop": service.requirement.dop,
        "max_gdop": float(worst.max()) if np.isfinite(worst).all() else None,
        "worst_site": str(cube["site"].values[np.lexsort((worst, failures))[-1]]),
        "sites_served": int(served.sum()),
        "failing_samples": int(failures.sum()),
        "samples": int(dop.size),
    }
