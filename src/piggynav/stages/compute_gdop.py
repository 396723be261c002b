"""Writes the cube of DOP over site and time."""

import dask

from piggynav.coverage.cube import dop_cube
from piggynav.formats.stored.inputs import stored_sites, stored_systems
from piggynav.formats.stored.netcdf import CUBE_TITLE, write_dataset
from piggynav.formats.stored.orbits import stored_constellation
from piggynav.runner.job import Job


def run(job: Job) -> None:
    constellation, sites = stored_constellation(job.read("design")), stored_sites(job.read("sites"))
    cube = dop_cube(constellation, sites, job.study.to_service(), stored_systems(job.read("existing")))
    with dask.config.set(scheduler="synchronous"):
        write_dataset(job.path("gdop"), CUBE_TITLE, cube, job.provenance)
