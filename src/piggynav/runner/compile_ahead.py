"""Fills a cold cache with the code that a study's later stages need, while its first ones leave a core idle.

numba compiles for the types of a call's arguments, so each part is run on a problem of one satellite.
"""

import numpy as np

from piggynav.coverage.kernel import Evaluator
from piggynav.coverage.sites import Sites
from piggynav.deployment.manifest import proved_manifest
from piggynav.deployment.offer import Offer
from piggynav.formats.inputs.study_file import load_study
from piggynav.mission.launch import Launch
from piggynav.orbits.secular import drift
from piggynav.orbits.short_period import handover_state, mean_elements
from piggynav.orbits.time import DAY
from piggynav.parallel import serial
from piggynav.verification.integrator import fly


def compile_ahead() -> None:
    """In the order in which a study comes to them."""
    study = load_study(overrides={"physics": "real"})
    flight, parking = study.to_flight(), np.array([7500.0, 0.0, 1.0, 0.0, 0.0, 0.0])
    slots = drift(parking, (flight.end - flight.start) * DAY, flight.earth)[None]
    site = Sites(("site",), np.zeros(1), np.zeros(1), np.ones(1), np.zeros(1), np.full(1, np.nan))
    for precision in (np.float32, np.float64):
        Evaluator(site, study.to_service(), np.zeros(1), (), precision).losses(slots[None])
    offer = Offer.of([Launch("ride", flight.start, parking, 1, 0.0)], flight, study.to_market(), "least_fuel")
    proved_manifest(slots, offer, serial)
    state = handover_state(parking, flight.earth)
    fly(state, np.ones(1), flight.earth)
    mean_elements(state, flight.earth)
