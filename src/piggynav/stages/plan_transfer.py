"""Plans one satellite's transfer."""

import logging

from piggynav.deployment.logbook import Logbook
from piggynav.deployment.planners import PLANNERS
from piggynav.deployment.planners.trip import Trip
from piggynav.errors import InfeasibleError, PiggynavError
from piggynav.fingerprint import code_fingerprint
from piggynav.formats.stored.orbits import stored_elements, stored_rides, transfer_variables
from piggynav.orbits.earth import Earth
from piggynav.orbits.half_turn import two_burn_delta_v
from piggynav.orbits.secular import rates
from piggynav.parallel import serial
from piggynav.runner.checkpoints import KeptLogbook
from piggynav.runner.job import Job


def warm_up() -> None:
    """For the forks to share. numba finishes its own imports only at the first compiled call."""
    code_fingerprint(Logbook.__module__)
    rates(7000.0, 0.0, 1.0, Earth(398600.0, 6378.0, 1e-3, 7e-5, 0.0))


def run(job: Job) -> None:
    manifest, flight, name = job.read("manifest"), job.study.to_flight(), job.settings["planner"]
    rides, planner = stored_rides(manifest), PLANNERS[name]
    if job.satellite not in (numbers := manifest["satellite"].tolist()):
        raise PiggynavError(f"there is no satellite {job.satellite}: the manifest does not list it")
    row, deadline = numbers.index(job.satellite), float(manifest.attributes["deadline"])
    launch, target = rides[row], stored_elements(manifest)[row]
    trip, settings = Trip(launch, target, flight).by(deadline), planner.settings(**job.settings["tuning"])
    if planner.stops_at_a_fit and settings == planner.settings():
        (transfer,) = KeptLogbook(job.path("checkpoint")).trials(name, [trip], serial)
    else:
        transfer = planner.cheapest(trip, settings)
    if transfer is None or not trip.affords(transfer):
        raise InfeasibleError(f"satellite {job.satellite} cannot fly from launch {launch.id} within its fuel")
    logging.getLogger(__name__).info("%.2f m/s from launch %s", 1e3 * transfer.delta_v, launch.id)
    job.write(
        job.layout.transfer(job.design, job.satellite),
        f"Transfer of satellite {job.satellite}",
        transfer_variables(transfer),
        satellite=job.satellite,
        launch=launch.id,
        planner=name,
        hohmann_km_s=two_burn_delta_v(launch.elements, target, flight.earth.mu),
    )
