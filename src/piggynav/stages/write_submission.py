"""Writes the competition's two files."""

from piggynav.formats.atomic import write_text
from piggynav.formats.submission import constellation_text, transfer_text
from piggynav.runner.job import Job, read_fleet


def run(job: Job) -> None:
    constellation, rides = read_fleet(job)
    write_text(job.path("constellation"), constellation_text(constellation))
    write_text(job.path("transfer_txt"), transfer_text(rides, job.study.to_flight()))
