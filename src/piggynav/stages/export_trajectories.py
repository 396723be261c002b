"""Writes every transfer as a CCSDS OEM, in one zip file."""

import zipfile

from piggynav.formats.atomic import replacing
from piggynav.formats.ccsds_writer import oem_text
from piggynav.runner.job import Job, read_fleet


def run(job: Job) -> None:
    (_, rides), flight = read_fleet(job), job.study.to_flight()
    with replacing(job.path("oem"), checksummed=True) as scratch, zipfile.ZipFile(scratch, "w") as packed:
        for satellite, ride in enumerate(rides, 1):
            entry = zipfile.ZipInfo(f"{satellite:03d}.oem")  # undated, so that a rerun gives the same bytes
            packed.writestr(
                entry, oem_text(satellite, ride, flight, frame="EME2000"), zipfile.ZIP_DEFLATED, 1
            )
