"""Writes report.html, with its figures and tables as files."""

from piggynav.atomic import replacing
from piggynav.formats.stored.report_files import write_files
from piggynav.formats.stored.results import open_results
from piggynav.report.page import report_files
from piggynav.runner.job import Job


def run(job: Job) -> None:
    layout = job.layout
    files = report_files(open_results(layout.root), job.study.report, layout, job.threads)
    write_files(layout, files, checksummed=True)
    for path in files.keys() - {layout.file("report")}:
        with replacing(layout.file("copies") / path.relative_to(layout.root)) as scratch:
            scratch.write_bytes(files[path])
