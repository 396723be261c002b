"""Fills a cold cache with the code for a study's later stages, while its first ones leave a core idle."""

import os

from piggynav.fingerprint import code_fingerprint
from piggynav.locations import cache_root
from piggynav.runner.stopping import end_with_parent


def compile_at_leisure() -> None:
    """For a process of its own: at the lowest priority, and once for each version of the code."""
    end_with_parent()
    os.nice(19)
    done = cache_root() / f"ahead-{code_fingerprint(__name__)}"
    if not done.exists():
        compile_ahead()
        done.touch()


def compile_ahead() -> None:
    """In the order in which a study comes to them. numba compiles for the types of a call's arguments, so
    each part is run on a problem of one satellite. A warm cache is spared these imports."""
    import numpy as np

    from piggynav.coverage.kernel import Evaluator
    from piggynav.coverage.separation import closest_approach, least_separations
    from piggynav.coverage.sites import Sites
    from piggynav.deployment.manifest import proved_manifest
    from piggynav.deployment.offer import Offer
    from piggynav.formats.inputs.study_file import load_study
    from piggynav.mission.launch import Launch
    from piggynav.orbits.secular import drift
    from piggynav.orbits.short_period import handover_state, mean_elements
    from piggynav.orbits.time import DAY
    from piggynav.verification.availability import Witness
    from piggynav.verification.integrator import fly

    study = load_study().model_copy(update={"physics": "real"})
    flight, service, parking = (
        study.to_flight(),
        study.to_service(),
        np.array([7500.0, 0.0, 1.0, 0.0, 0.0, 0.0]),
    )
    slots = drift(parking, (flight.end - flight.start) * DAY, flight.earth)[None]
    site = Sites(("site",), np.zeros(1), np.zeros(1), np.ones(1), np.zeros(1), np.full(1, np.nan))
    offer = Offer.of([Launch("ride", flight.start, parking, 1, 0.0)], flight, study.to_market(), "least_fuel")
    Evaluator(site, service, np.zeros(1), (), np.float32).losses(slots[None])
    least_separations(slots[None], slots[:0], flight.earth)
    offer.violations(slots[None], 1.0)
    proved_manifest(slots, offer)
    Evaluator(site, service, np.zeros(1)).losses(slots[None])
    state = handover_state(parking, flight.earth)
    fly(state, np.ones(1), flight.earth)
    mean_elements(state, flight.earth)
    closest_approach(slots, flight.earth, 1.0)
    Witness(slots, site, service).count_failures(np.zeros(1))
