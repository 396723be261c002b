"""Writes a design for other tools: the burn plan, OMM and CZML; and the whole fleet, for the next study."""

from piggynav.formats.burn_plan import burn_plan_csv
from piggynav.formats.ccsds_writer import omm_text
from piggynav.formats.czml import czml_text
from piggynav.formats.submission import constellation_text
from piggynav.runner.job import Job


def run(job: Job) -> None:
    plan, flight = job.read_plan(), job.study.to_flight()
    job.write_text("burns", burn_plan_csv(plan.rides, flight))
    job.write_text("omm", omm_text(plan.constellation, flight.earth))
    job.write_text("fleet", constellation_text(plan.in_service))
    job.write_text("czml", czml_text(plan.rides, plan.constellation, job.read_sites(), flight))
