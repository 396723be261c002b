"""Gathers a design's transfers. The manifest lists them; the folder may hold older ones too."""

from piggynav.formats.stored.orbits import stored_constellation, stored_rides, stored_transfer
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.mission.transfer import Transfer
from piggynav.stages.job import Job


def read_fleet(job: Job) -> tuple[Constellation, list[tuple[Launch, Transfer]]]:
    manifest = job.read("manifest")
    rides = [
        (launch, stored_transfer(job.read(job.layout.transfer(job.design, satellite))))
        for satellite, launch in enumerate(stored_rides(manifest), 1)
    ]
    return stored_constellation(manifest), rides
