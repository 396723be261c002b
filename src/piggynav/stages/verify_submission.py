"""Judges the two submission files against the inputs alone."""

import json
import logging
from dataclasses import replace

from piggynav.formats.inputs.submission import read_submission
from piggynav.parallel import threaded
from piggynav.runner.job import Job
from piggynav.verification.verify import verify


def run(job: Job) -> None:
    study = job.study
    existing = job.read_existing()
    verdict = verify(
        *read_submission(
            job.path("constellation"), job.path("transfer_txt"), bool(existing), study.physics == "real"
        ),
        job.read_sites(),
        job.read_launches(),
        study.to_flight(),
        study.to_market(),
        study.to_service(),
        study.to_tolerances(),
        existing,
        threaded(job.threads),
    )
    faults = tuple(fault for fault in verdict.faults if fault.rule not in job.settings.get("waived", ()))
    for fault in verdict.faults:
        later = "" if fault in faults else "by a rule that came after these results, "
        logging.getLogger(__name__).warning("%s: %s%s", job.design, later, fault)
    verdict = replace(verdict, faults=faults)
    job.write_text("verdict", json.dumps(verdict.as_dict(), indent=2, ensure_ascii=False) + "\n")
