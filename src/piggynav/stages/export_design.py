"""Writes a design for other tools: the burn plan, OMM and CZML."""

from piggynav.formats.atomic import write_text
from piggynav.formats.burn_plan import burn_plan_csv
from piggynav.formats.ccsds_writer import omm_text
from piggynav.formats.czml import czml_text
from piggynav.formats.stored.inputs import stored_sites
from piggynav.runner.job import Job, read_fleet


def run(job: Job) -> None:
    (constellation, rides), flight = read_fleet(job), job.study.to_flight()
    write_text(job.path("burns"), burn_plan_csv(rides, flight))
    write_text(job.path("omm"), omm_text(constellation, flight.earth))
    write_text(job.path("czml"), czml_text(rides, constellation, stored_sites(job.read("sites")), flight))
