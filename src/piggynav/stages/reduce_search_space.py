"""Chooses the inclination and the optimisers' bounds, and stores the evidence (paper, section 3)."""

import logging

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
from piggynav.formats.stored.inputs import stored_sites, stored_systems
from piggynav.formats.stored.netcdf import Variable, Variables
from piggynav.formats.stored.orbits import stored_launches
from piggynav.formats.stored.search import bound_variables, space_variables
from piggynav.mission.launch import Launch
from piggynav.runner.job import Job

_SWEEP_STEP = 250.0  # km
_MOST_POLYGONS = 200


def run(job: Job) -> None:
    study, launches = job.study, stored_launches(job.read("launches"))
    demand = Demand(stored_sites(job.read("sites")), study.to_service(), stored_systems(job.read("existing")))
    flight = study.to_flight()
    offer = Offer.of(
        launches, flight, study.to_market(), "low_thrust" if flight.spacecraft.thrust else "least_fuel"
    )
    met, never_fails = demand.already_served()
    spaces: list[SearchSpace] = []
    bound, impossible = LowerBound(0, 0.0, "", {}), ""
    if not met:
        bound = lower_bound(supply(demand, offer, study.search_space, 0.0))
        try:
            spaces = search_spaces(demand, offer, study.search_space)
        except InfeasibleError as error:  # a search will say so; a design given outright needs no space
            impossible = str(error)
    launch_ids = [launch.id for launch in launches]
    variables = {
        **space_variables(spaces, launch_ids),
        **_reach(launches, offer),
        **bound_variables(bound, launch_ids),
        "already_met": Variable("", met, "1 if what is in orbit already meets the requirement"),
        "already_never_fails": Variable("", never_fails, "1 if it serves every site at every time judged"),
    }
    if spaces:
        logging.getLogger(__name__).info("chosen: %s", spaces[0])
        variables |= {
            **({} if demand.sampling.shells_drift else _sweep(demand, spaces[0])),
            **_polygons(demand, spaces[0]),
        }
    job.write("search_space", "Search space", variables, impossible=impossible)


def _reach(launches: list[Launch], offer: Offer) -> Variables:
    flight, fuel = offer.flight, offer.fuel
    reach, start, width = np.full((3, len(launches)), np.nan)
    for k, (launch, parking) in enumerate(zip(launches, parking_table(launches, flight), strict=True)):
        if not launch.unusable_because(flight):
            limited = fuel.acceleration or not launch.node_known
            reach[k] = (
                planner_reach(parking, parking.inclination, fuel)
                if limited
                else hohmann_reach(launch, flight)
            )
            start[k], width[k] = drift_window(parking, reach[k], parking.inclination, fuel)
    return {
        "reach": Variable(
            "launch", reach, "largest radius by a Hohmann transfer or a spiral, within the Δv budget", "km"
        ),
        "window_start": Variable("launch", start, "first RAAN of the drift window to that radius", "rad"),
        "window_width": Variable("launch", width, "width of the drift window", "rad"),
    }


def _sweep(demand: Demand, space: SearchSpace) -> Variables:
    top = np.floor(space.radius[1] / _SWEEP_STEP) * _SWEEP_STEP
    radii = top - _SWEEP_STEP * np.arange(4, 0, -1)
    radii += max(0.0, np.ceil((demand.service.earth.radius + 1.0 - radii[0]) / _SWEEP_STEP) * _SWEEP_STEP)
    inclinations = np.radians(np.arange(0.0, 111.0, 2.0))
    return {
        "sweep_radius": Variable("sweep_radius", radii, "radius of the Walker 100/20/1", "km"),
        "sweep_inclination": Variable("sweep_inclination", inclinations, "its inclination", "rad"),
        "sweep_score": Variable(
            "sweep_radius sweep_inclination", sweep(demand, radii, inclinations), "its score"
        ),
    }


def _polygons(demand: Demand, space: SearchSpace) -> Variables:
    radius, sites = float(np.mean(space.radius)), demand.representative_sites(_MOST_POLYGONS).sites
    middle, half = covered_arcs(sites, demand.service, radius, space.nominal_inclination, RAANS)
    return {
        "polygon_radius": Variable("", radius, "radius for which the coverage polygons are drawn", "km"),
        "polygon_site": Variable("polygon", sites.names, "site name", None),
        "polygon_raan": Variable("polygon_raan", RAANS, "RAAN at the start of service", "rad"),
        "polygon_middle": Variable(
            "polygon polygon_raan", middle, "middle argument of latitude in view", "rad"
        ),
        "polygon_half": Variable("polygon polygon_raan", half, "half the arc in view; 0 for none", "rad"),
    }
