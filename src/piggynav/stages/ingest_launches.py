"""Reads the user's launches into launches.nc. The unusable ones are kept, with the reason."""

import logging

from piggynav.formats.inputs.launches import read_launches
from piggynav.formats.stored.inputs import offered_variables
from piggynav.runner.job import Job


def run(job: Job) -> None:
    source, flight = job.study.launches, job.study.to_flight()
    usual = (job.settings[key] for key in ("seats", "price", "unit", "adapter"))
    launches = read_launches(source and job.located(source), flight, *usual)
    variables = offered_variables(launches, flight)
    logging.getLogger(__name__).info("%d launches, %d usable", len(launches), sum(variables["usable"].values))
    synthetic = source is not None and source.synthetic
    title = "Synthetic launches" if synthetic else "Launches on offer"
    job.write("launches", title, variables, synthetic=int(synthetic))
