"""Downloads an input file that is missing."""

import os

from piggynav.formats.inputs.download import download
from piggynav.runner.job import Job
from piggynav.settings.sources import URL_VARIABLE


def run(job: Job) -> None:
    sha256 = job.settings["sha256"]
    download(os.environ[URL_VARIABLE + sha256], sha256, job.files[0])
