"""Writes the competition's two files."""

from piggynav.formats.submission import constellation_text, transfer_text
from piggynav.runner.job import Job, read_fleet


def run(job: Job) -> None:
    constellation, rides = read_fleet(job)
    job.write_text("constellation", constellation_text(constellation))
    job.write_text("transfer_txt", transfer_text(rides, job.study.to_flight()))
