"""Writes the cube of DOP over site and time."""

import dask

from piggynav.coverage.cube import dop_cube
from piggynav.formats.stored.netcdf import CUBE_TITLE, write_dataset
from piggynav.formats.stored.orbits import stored_constellation
from piggynav.runner.job import Job


def run(job: Job) -> None:
    constellation, sites = stored_constellation(job.read("design")), job.read_sites()
    cube = dop_cube(constellation, sites, job.study.to_service(), job.read_existing())
    with dask.config.set(scheduler="synchronous"):
        write_dataset(job.path("gdop"), CUBE_TITLE, cube, job.provenance)
