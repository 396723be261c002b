"""Plans one satellite's transfer."""

import logging

from piggynav.deployment.logbook import Logbook
from piggynav.deployment.planners import PLANNERS
from piggynav.deployment.planners.trip import Trip
from piggynav.errors import InfeasibleError, PiggynavError
from piggynav.fingerprint import code_fingerprint
from piggynav.formats.stored.orbits import stored_elements, stored_rides, transfer_variables
from piggynav.orbits.half_turn import two_burn_delta_v
from piggynav.parallel import serial
from piggynav.runner.checkpoints import KeptLogbook
from piggynav.runner.job import Job


def warm_up(job: Job) -> None:
    """For the forks to share: loading the planner's compiled code takes longer than a transfer."""
    code_fingerprint(Logbook.__module__)
    planner, trip = PLANNERS[job.settings["planner"]], _trip(job)
    planner.fuel(trip.flight)
    if not planner.stops_at_a_fit:
        planner.trial(trip)


def _trip(job: Job) -> Trip:
    manifest = job.read("manifest")
    if job.satellite not in (numbers := manifest["satellite"].tolist()):
        raise PiggynavError(f"there is no satellite {job.satellite}: the manifest does not list it")
    row, deadline = numbers.index(job.satellite), float(manifest.attributes["deadline"])
    slot = stored_elements(manifest)[row]
    return Trip(stored_rides(manifest)[row], slot, job.study.to_flight()).by(deadline)


def run(job: Job) -> None:
    trip, name = _trip(job), job.settings["planner"]
    launch, planner = trip.launch, PLANNERS[name]
    settings = planner.settings(**job.settings["tuning"])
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
        hohmann_km_s=two_burn_delta_v(launch.elements, trip.target, trip.flight.earth.mu),
    )
