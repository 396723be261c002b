"""Writes every transfer as a CCSDS OEM, in one zip file."""

import zipfile
from functools import partial

from piggynav.atomic import replacing
from piggynav.formats.ccsds_writer import oem_text
from piggynav.mission.transfer import numbered
from piggynav.parallel import threaded
from piggynav.runner.job import Job


def run(job: Job) -> None:
    rides, flight = job.read_plan().rides, job.study.to_flight()
    texts = threaded(job.threads)(partial(oem_text, flight=flight), numbered(rides))
    with replacing(job.path("oem"), checksummed=True) as scratch, zipfile.ZipFile(scratch, "w") as packed:
        for (satellite, _), text in zip(numbered(rides), texts, strict=True):
            entry = zipfile.ZipInfo(f"{satellite:03d}.oem")  # undated, so that a rerun gives the same bytes
            packed.writestr(entry, text, zipfile.ZIP_DEFLATED, 1)
