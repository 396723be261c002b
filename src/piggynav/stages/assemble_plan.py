"""Writes plan.nc: each satellite's role, launch, arrival, slot, end and Δv budget, and the closest pass."""

from piggynav.coverage.existing import flying_fleet
from piggynav.deployment.plan import assembled
from piggynav.fleet.passing import NO_PASS, closest_pass
from piggynav.formats.stored.measures import Passing
from piggynav.formats.stored.orbits import stored_constellation, stored_rides
from piggynav.formats.stored.plan import flown_rides, plan_variables
from piggynav.orbits.time import DAY
from piggynav.runner.job import Job


def run(job: Job) -> None:
    flight = job.study.to_flight()
    manifest, rides = job.read("manifest"), flown_rides(job.read, job.layout, job.design)
    flying, spares = flying_fleet(job.read_existing(), flight.end), stored_rides(manifest, of_spares=True)
    plan = assembled(stored_constellation(manifest), rides, flying, flight, spares)
    distance, first, second, time = closest_pass(plan, flight) if flight.real else NO_PASS
    passing = Passing(distance=distance, first=first, second=second, epoch=flight.end + time / DAY)
    job.store("plan", "Plan", passing, plan_variables(plan))
