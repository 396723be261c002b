"""Chooses the inclination and the optimisers' bounds, and stores the evidence (paper, section 3)."""

import logging
import sys

import numpy as np

from piggynav.coverage.footprint import covered_arcs
from piggynav.deployment.offer import Offer
from piggynav.deployment.options import parking_table
from piggynav.deployment.reach import drift_window, hohmann_reach, planner_reach
from piggynav.design.demand import Demand
from piggynav.design.families import supply
from piggynav.design.inclination import search_spaces, sweep
from piggynav.design.lower_bound import LowerBound, lower_bound
from piggynav.design.search_space import RAANS, SearchSpace
from piggynav.errors import InfeasibleError
from piggynav.formats.stored.evidence import Evidence, Polygons, Sweep
from piggynav.formats.stored.search import space_variables
from piggynav.mission.launch import Launch
from piggynav.runner.job import Job

_SWEEP_STEP = 250.0  # km
_MOST_POLYGONS = 200


def run(job: Job) -> None:
    study, launches = job.study, job.read_launches()
    demand = Demand(job.read_sites(), study.to_service(), job.read_existing())
    flight = study.to_flight()
    offer = Offer.of(launches, flight, study.to_market(), flight.spacecraft.planner or "least_fuel")
    # The bounds come from the geometry, with every satellite working.
    shares, met, never_fails = Demand.of(demand.sites, demand.service, demand.existing, offer).alone
    if demand.existing:
        _tell_what_there_is(shares, demand)
    spaces: list[SearchSpace] = []
    bound, impossible = LowerBound(0, 0.0, "", {}), ""
    if not met:
        bound = lower_bound(supply(demand, offer, study.search_space, 0.0))
        try:
            spaces = search_spaces(demand, offer, study.search_space)
        except InfeasibleError as error:  # a search will say so; a design given outright needs no space
            impossible = str(error)
    scores = polygons = None
    if spaces:
        logging.getLogger(__name__).info("chosen: %s", spaces[0])
        polygons = _polygons(demand, spaces[0])
        # The paper's reference pattern scores nothing at the altitudes of a real mission.
        scores = None if demand.sampling.shells_drift else _sweep(demand, spaces[0])
    reach, window_start, window_width = _reach(launches, offer)
    evidence = Evidence(
        reach=reach,
        window_start=window_start,
        window_width=window_width,
        mix_fewest_satellites=bound.satellites,
        mix_least_cost=bound.cost,
        neediest_site=np.array([bound.neediest]),
        neediest_share=np.array([bound.shares.get(launch.id, np.nan) for launch in launches]),
        already_met=met,
        already_never_fails=never_fails,
        sweep=scores,
        polygons=polygons,
        impossible=impossible,
    )
    job.store("search_space", "Search space", evidence, space_variables(spaces, [x.id for x in launches]))


def _tell_what_there_is(shares: np.ndarray, demand: Demand) -> None:
    line = (
        f"Alone, what is in orbit already gives {shares.mean():.1%} availability, and "
        f"{shares.min():.1%} at the "
        f"worst site, {demand.sites.names[np.argmin(shares)]}. Each site needs "
        f"{100.0 * demand.service.availability:g}%."
    )
    logging.getLogger(__name__).info(line)
    print(line, file=sys.stderr, flush=True)


def _reach(launches: list[Launch], offer: Offer) -> np.ndarray:
    """[(radius, start of the drift window, its width), launch]."""
    flight, fuel = offer.flight, offer.fuel
    reach, start, width = np.full((3, len(launches)), np.nan)
    for k, (launch, parking) in enumerate(zip(launches, parking_table(launches, flight), strict=True)):
        if not launch.unusable_because(flight):
            limited = fuel.spirals or not launch.node_known
            reach[k] = (
                planner_reach(parking, parking.inclination, fuel)
                if limited
                else hohmann_reach(launch, flight)
            )
            start[k], width[k] = drift_window(parking, reach[k], parking.inclination, fuel)
    return np.array([reach, start, width])


def _sweep(demand: Demand, space: SearchSpace) -> Sweep:
    top = np.floor(space.radius[1] / _SWEEP_STEP) * _SWEEP_STEP
    radii = top - _SWEEP_STEP * np.arange(4, 0, -1)
    radii += max(0.0, np.ceil((demand.service.earth.radius + 1.0 - radii[0]) / _SWEEP_STEP) * _SWEEP_STEP)
    inclinations = np.radians(np.arange(0.0, 111.0, 2.0))
    return Sweep(radius=radii, inclination=inclinations, score=sweep(demand, radii, inclinations))


def _polygons(demand: Demand, space: SearchSpace) -> Polygons:
    radius, sites = float(np.mean(space.radius)), demand.representative_sites(_MOST_POLYGONS).sites
    middle, half = covered_arcs(sites, demand.service, radius, space.nominal_inclination, RAANS)
    return Polygons(radius=radius, site=np.array(sites.names), raan=RAANS, middle=middle, half=half)
