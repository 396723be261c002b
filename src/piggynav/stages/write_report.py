"""Writes report.html, with its figures and tables as files."""

from piggynav.formats.stored.results import open_results
from piggynav.report.page import write_report
from piggynav.runner.job import Job


def run(job: Job) -> None:
    write_report(open_results(job.layout.root), job.study.report, job.layout.root, checksummed=True)
