"""Downloads an input file that is missing."""

from piggynav.formats.inputs.download import download
from piggynav.runner.job import Job


def run(job: Job) -> None:
    download(job.settings["url"], job.settings["sha256"], job.files[0])
