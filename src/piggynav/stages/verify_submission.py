"""Judges the two submission files against the inputs alone."""

import json
import logging

from piggynav.formats.inputs.submission import read_constellation, read_transfer
from piggynav.formats.stored.inputs import stored_sites, stored_systems
from piggynav.formats.stored.orbits import stored_launches
from piggynav.orbits.elements import A, E
from piggynav.parallel import threaded
from piggynav.runner.job import Job
from piggynav.verification.verify import verify
from piggynav.verification.warnings import engine_warnings, mission_warnings


def run(job: Job) -> None:
    study = job.study
    constellation = read_constellation(job.path("constellation"))
    verdict = verify(
        constellation,
        read_transfer(job.path("transfer_txt")),
        stored_sites(job.read("sites")),
        stored_launches(job.read("launches")),
        study.to_flight(),
        study.to_market(),
        study.to_service(),
        study.to_tolerances(),
        stored_systems(job.read("existing")),
        threaded(job.threads),
    )
    warnings = [str(fault) for fault in verdict.faults] + engine_warnings(study.to_flight())
    if study.physics == "real":
        warnings += mission_warnings(
            study.to_flight(),
            constellation.elements[:, A] * (1.0 + constellation.elements[:, E]),
            verdict.closest_approach_km,
        )
    for warning in warnings:
        logging.getLogger(__name__).warning("%s: %s", job.design, warning)
    job.write_text("verdict", json.dumps(verdict.as_dict(), indent=2, ensure_ascii=False) + "\n")
