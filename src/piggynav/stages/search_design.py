"""Searches for a design, and writes it to design.nc with every size that was tried."""

import hashlib
import json
import math

import numpy as np

from piggynav.deployment.offer import Offer, nothing_to_ride
from piggynav.design.demand import Demand
from piggynav.design.history import SearchHistory
from piggynav.design.limits import binding_limits, limit_of_the_service, limits_of_a_mix, never_certain
from piggynav.design.methods import effort_named, search_best, search_pattern
from piggynav.errors import InfeasibleError
from piggynav.formats.stored.design import DesignRecord
from piggynav.formats.stored.evidence import Evidence
from piggynav.formats.stored.inputs import stored_sites, stored_systems
from piggynav.formats.stored.orbits import (
    stored_launches,
)
from piggynav.formats.stored.search import size_elements, sizes_of, stored_spaces
from piggynav.orbits.elements import A
from piggynav.runner.checkpoints import KeptLogbook, checkpointed
from piggynav.runner.job import Job
from piggynav.runner.progress import Progress
from piggynav.runner.stamps import stage_fingerprint
from piggynav.runner.workers import timed, workers
from piggynav.settings.designs import BestDesign, SearchedDesign


def run(job: Job) -> None:
    study, design = job.study, job.study.designs[job.design]
    inputs = {kind: job.read(kind) for kind in ("sites", "launches", "existing", "search_space")}
    goal, evidence = getattr(design, "goal", "cost"), Evidence.of(inputs["search_space"])
    if evidence.already_never_fails if goal == "service" else evidence.already_met:
        nothing = np.empty((0, 6))
        job.store_design(nothing, DesignRecord.listed(nothing, method=design.method, goal=goal))
        return
    if evidence.impossible and isinstance(design, SearchedDesign):
        raise InfeasibleError(evidence.impossible)
    spaces = stored_spaces(inputs["search_space"])
    launches = stored_launches(inputs["launches"])
    offer = Offer.of(launches, study.to_flight(), study.to_market(), design.planner)
    demand = Demand.of(
        stored_sites(inputs["sites"]), study.to_service(), stored_systems(inputs["existing"]), offer
    )
    if cause := nothing_to_ride(launches, offer):
        raise InfeasibleError(cause)
    if goal != "service" and (cause := never_certain(demand.service, offer.flight)):
        raise InfeasibleError(cause)

    # A checkpoint is good only for the very same search.
    read = [stored.attributes["settings"] for stored in inputs.values()]
    identity = json.dumps(
        [job.settings, job.checksums, read, repr(spaces), stage_fingerprint("search_design")]
    )
    key = hashlib.sha256(identity.encode()).hexdigest()[:16]
    with (
        Progress(job.design) as progress,
        workers(job.threads, job.cluster, brief=offer.flight.real and study.effort == "quick") as pool,
        checkpointed(timed(pool), job.path("checkpoint"), key) as mapper,
    ):
        history = SearchHistory(progress.show, KeptLogbook(job.path("checkpoint")))
        if isinstance(design, BestDesign):
            obstacle, space = evidence.impossible, None
            search_best(
                design,
                demand,
                offer,
                study.search_space,
                study.seed,
                effort_named(study.effort),
                mapper,
                history,
                obstacle,
            )
        else:
            assert isinstance(design, SearchedDesign)
            space = search_pattern(design, demand, offer, spaces, study.seed, study.effort, mapper, history)
        best = history.answer(demand, offer, mapper)
        trials = history.trials
        deployed = max(trial.satellites for trial in trials if trial.cost < math.inf)
        if isinstance(design, BestDesign) and design.goal == "service":
            limits = limit_of_the_service(design.most_satellites, offer)
        elif best.converged:
            limits = ""
        elif space:
            limits = binding_limits(deployed, offer, space)
        else:
            limits = limits_of_a_mix(deployed, offer, best.elements[:, A].max())
    record = DesignRecord.in_shells(
        best.shells,
        best.pattern,
        sizes=sizes_of(trials),
        method=design.method,
        objective=getattr(design, "objective", "failing_share"),
        goal=goal,
        evaluations=history.evaluations,
        limits=limits,
        option=spaces.index(space) if space else None,
    )
    job.store_design(best.elements, record, size_elements(trials))
