"""Runs one case of a trade, from its inputs to its verdicts, and writes its outcome to case.json."""

import json
import shutil
from dataclasses import replace
from typing import Any

import numpy as np

from piggynav.atomic import intact, write_text
from piggynav.errors import InfeasibleError
from piggynav.formats.stored.design import DesignRecord
from piggynav.formats.stored.netcdf import rounded
from piggynav.formats.stored.orbits import stored_elements
from piggynav.runner.in_turn import InTurn
from piggynav.runner.job import Job
from piggynav.runner.job_log import only_in_the_log
from piggynav.runner.pipeline import Pipeline
from piggynav.runner.user_files import UserFile
from piggynav.settings.conflicts import conflict_in
from piggynav.settings.sources import file_sources
from piggynav.settings.stages import UP_TO_THE_VERDICT
from piggynav.verification.standing import Standing, ranked


def run(job: Job) -> None:
    """The case's name stands in the job's `design`. Its searches stay on the cores of this job."""
    case = replace(job, layout=job.layout.case(job.design), seed=job.study.seed, design="", cluster={})
    if conflict := conflict_in(job.study):
        outcome: dict[str, Any] = {"reason": f"{'.'.join(conflict[0])}: {conflict[1]}"}
    else:
        with only_in_the_log():
            outcome = _outcome(case)
    text = json.dumps(outcome | {"input_checksums": case.checksums}, indent=2, ensure_ascii=False)
    write_text(case.layout.file("case"), text + "\n", checksummed=True)
    for name in job.study.designs:
        shutil.rmtree(case.layout.file("checkpoint", name), ignore_errors=True)


def _outcome(case: Job) -> dict[str, Any]:
    """The verdict of its best design, with the reason if that falls short or if there is none."""
    files = [
        UserFile(key, path, None, False)
        for (key, _), path in zip(file_sources(case.settings), case.files, strict=True)
    ]
    stages, verdicts, reasons = InTurn(Pipeline(case.settings, files), case.layout, case.threads), {}, []
    stages.run(UP_TO_THE_VERDICT)
    case.read("search_space")  # for the checksums of the files behind it
    for name in case.study.designs:
        try:
            stages.run(UP_TO_THE_VERDICT, name)
        except InfeasibleError as error:
            reasons.append(f"{name}: {error}" if len(case.study.designs) > 1 else str(error))
            continue
        design = case.read(case.layout.file("design", name))
        record = DesignRecord.of(design)
        verdicts[name] = json.loads(intact(case.layout.file("verdict", name)).read_bytes()) | {
            "design": name,
            "altitude_km": rounded(np.mean, stored_elements(design)[:, 0] - case.study.earth.radius_km, 3),
            "goal": record.goal,
            "limits": record.limits,
        }
    if not verdicts:
        return {"reason": "; ".join(reasons)}
    standings = {name: Standing.model_validate(verdict) for name, verdict in verdicts.items()}
    name = ranked(standings)[0]
    faults, miss = standings[name].faults, standings[name].miss
    return verdicts[name] | {"reason": f"it is invalid: {faults[0]}" if faults else f"it {miss}" * bool(miss)}
