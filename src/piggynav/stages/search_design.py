"""Searches for a design, and writes it to design.nc with every size that was tried."""

import hashlib
import json
import math

from piggynav.deployment.offer import Offer
from piggynav.design.demand import Demand
from piggynav.design.history import SearchHistory
from piggynav.design.limits import binding_limits
from piggynav.design.methods import search
from piggynav.formats.stored.inputs import stored_sites, stored_systems
from piggynav.formats.stored.orbits import constellation_variables, stored_launches
from piggynav.formats.stored.search import stored_spaces, trial_variables
from piggynav.mission.constellation import Constellation
from piggynav.runner.checkpoints import checkpointed
from piggynav.runner.job import Job
from piggynav.runner.progress import Progress
from piggynav.runner.stamps import stage_fingerprint
from piggynav.runner.workers import timed, workers


def run(job: Job) -> None:
    study, design = job.study, job.study.designs[job.design]
    inputs = {kind: job.read(kind) for kind in ("sites", "launches", "existing", "search_space")}
    spaces = stored_spaces(inputs["search_space"])
    demand = Demand(stored_sites(inputs["sites"]), study.to_service(), stored_systems(inputs["existing"]))
    offer = Offer.of(
        stored_launches(inputs["launches"]), study.to_flight(), study.to_market(), design.planner
    )

    # A checkpoint is good only for the very same search.
    read = [stored.attributes["settings"] for stored in inputs.values()]
    identity = json.dumps(
        [job.settings, job.checksums, read, repr(spaces), stage_fingerprint("search_design")]
    )
    key = hashlib.sha256(identity.encode()).hexdigest()[:16]
    with (
        Progress(job.design) as progress,
        workers(job.threads, job.cluster) as pool,
        checkpointed(timed(pool), job.path("checkpoint"), key) as mapper,
    ):
        history = SearchHistory(progress.show)
        space = search(design, demand, offer, spaces, study.seed, study.effort, mapper, history)
        best = history.answer(demand, offer, mapper)
        deployed = max(trial.satellites for trial in history.trials if trial.cost < math.inf)
        constellation = Constellation(study.schedule.service_start, best.elements)
        job.write(
            "design",
            "Constellation",
            {**constellation_variables(constellation), **trial_variables(history.trials)},
            method=design.method,
            pattern=best.pattern,
            planes=best.shape.planes + (best.satellites > best.shape.satellites),
            slots=best.shape.slots,
            objective=getattr(design, "objective", "failing_share"),
            option=spaces.index(space),
            evaluations=history.evaluations,
            limits="" if best.converged else binding_limits(deployed, offer, space),
        )
