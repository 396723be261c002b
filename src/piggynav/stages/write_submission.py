"""Writes the competition's two files."""

from piggynav.formats.submission import constellation_text, transfer_text
from piggynav.runner.job import Job


def run(job: Job) -> None:
    plan = job.read_plan()
    job.write_text("constellation", constellation_text(plan.constellation))
    job.write_text("transfer_txt", transfer_text(plan.rides, job.study.to_flight(), plan.spare_rides))
