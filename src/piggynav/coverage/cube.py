"""DOP over site and time as an xarray dataset, computed in dask chunks."""

from collections.abc import Sequence

import dask
import dask.array
import numpy as np
import xarray as xr

from piggynav.coverage.existing import Existing
from piggynav.coverage.kernel import Evaluator, at_service_start
from piggynav.coverage.sites import Sites
from piggynav.mission.constellation import Constellation
from piggynav.mission.service import Service
from piggynav.orbits.time import to_datetime

_CHUNK = 1_000_000  # samples


def dop_cube(
    constellation: Constellation, sites: Sites, service: Service, existing: Sequence[Existing] = ()
) -> xr.Dataset:
    """`gdop` [site, time] holds the study's DOP in float64, with inf for no fix, and `in_view` counts our
    satellites. Nothing is computed yet.

    With satellites in orbit already, `gdop_without` and `in_view_without` are the same for those alone.
    """
    times, name = service.sampling.sample_times(), service.metric.dop.upper()
    evaluator = Evaluator(sites, service, times[:0])
    blocks = np.array_split(times, min(len(times), -(-len(times) * len(sites) // _CHUNK)))

    def layers(elements: np.ndarray, suffix: str, case: str) -> dict[str, xr.Variable]:
        def compute(block: np.ndarray) -> np.ndarray:
            return evaluator.at(block, existing).dop_and_in_view(elements)

        chunks = [
            dask.array.from_delayed(dask.delayed(compute)(block), (2, len(sites), len(block)), float)
            for block in blocks
        ]
        dop, in_view = dask.array.concatenate(chunks, axis=2)
        described = {"long_name": f"{name}{case}", "units": "1", "comment": "infinity is no fix"}
        limit = {"limit": service.metric.limit} if service.metric.needs_fix else {}
        counted = {"long_name": f"our satellites in view{case}", "units": "1"}
        return {
            f"gdop{suffix}": xr.Variable(("site", "time"), dop, described | limit),
            f"in_view{suffix}": xr.Variable(("site", "time"), in_view.astype(np.int16), counted),
        }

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
