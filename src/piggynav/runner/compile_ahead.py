"""Fills a cold cache with the code for a study's later stages, while its first ones leave a core idle."""

import contextlib
import os

import numpy as np

from piggynav.coverage.kernel import Evaluator, is_plain
from piggynav.coverage.separation import closest_approach, least_separations
from piggynav.coverage.sites import Sites
from piggynav.deployment.manifest import proved_manifest
from piggynav.deployment.offer import Offer
from piggynav.errors import InfeasibleError
from piggynav.fingerprint import code_fingerprint
from piggynav.fleet.exposure import Exposure
from piggynav.fleet.histories import Histories
from piggynav.locations import cache_root
from piggynav.mission.launch import Launch
from piggynav.mission.sampling import Stream
from piggynav.orbits.secular import drift
from piggynav.orbits.short_period import handover_state
from piggynav.orbits.time import DAY
from piggynav.runner.job import Job
from piggynav.runner.stopping import end_with_parent
from piggynav.settings.study import Study
from piggynav.verification.availability import Witness
from piggynav.verification.integrator import fly


def compile_at_leisure(job: Job) -> None:
    """For a process of its own: at the lowest priority, and once for each version of the code and kind of
    study."""
    end_with_parent()
    os.nice(19)
    study, site = job.study, job.read_sites().take(np.zeros(1, int))
    kind = study.physics, study.to_flight().spacecraft.planner, is_plain(site, study.to_service())
    done = cache_root() / "-".join(map(str, ("ahead", code_fingerprint(__name__), *kind)))
    if not done.exists():
        compile_ahead(study, site)
        done.touch()


def compile_ahead(study: Study, site: Sites) -> None:
    """In the order in which a study comes to them, from just after the kernel that its first stage compiles.
    numba compiles for the types of a call's arguments, so each part is run on a problem of one satellite."""
    flight, service, times = study.to_flight(), study.to_service(), np.zeros(1)
    parking = np.array([flight.final_radii[0], 0.0, 1.0, 0.0, 0.0, 0.0])
    slots = drift(parking, (flight.end - flight.start) * DAY, flight.earth)[None]
    ride = Launch("ride", flight.start, parking, 1, 0.0)
    offer = Offer.of([ride], flight, study.to_market(), flight.spacecraft.planner or "least_fuel")
    least_separations(slots[None], slots[:0], flight.earth)
    offer.violations(slots[None], 1.0)
    if flight.real:
        Histories(Exposure.unplanned(1, 0, flight), Stream.JUDGE, 1).absent(times)
    with contextlib.suppress(InfeasibleError):
        proved_manifest(slots, offer)
    Evaluator(site, service, times).losses(slots[None])
    fly(handover_state(parking, flight.earth), np.ones(1), flight.earth)
    closest_approach(slots, flight.earth, 1.0)
    Witness(slots, site, service).count_failures(times)
