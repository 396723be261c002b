"""Reads the user's sites into sites.nc."""

import logging

from piggynav.atomic import checksum
from piggynav.formats.inputs.sites import read_sites
from piggynav.formats.stored.inputs import site_record
from piggynav.runner.job import Job


def run(job: Job) -> None:
    source = job.study.sites
    sites = read_sites(job.located(source) if source.file else source)
    job.checksums |= {each.name: checksum(each.path) for each in sites.profiles()[0] if each.path}
    logging.getLogger(__name__).info("%d sites, of total weight %g", len(sites), sites.weight.sum())
    job.write("sites", "Sites to serve", site_record(sites).variables(), synthetic=int(source.synthetic))
