"""Trial flights that a run has made, so that its later stages need not make them again."""

import hashlib

from piggynav.deployment.planners import PLANNERS
from piggynav.deployment.planners.trip import Trip
from piggynav.mission.transfer import Transfer
from piggynav.parallel import Mapper


class Logbook:
    """This one forgets all when its process ends. `runner.checkpoints` has one that is kept in files."""

    def __init__(self) -> None:
        self._flights: dict[str, Transfer | None] = {}

    def trials(self, planner: str, trips: list[Trip], mapper: Mapper) -> list[Transfer | None]:
        """The planner's `trial` of each trip."""
        keys = [_key(planner, trip) for trip in trips]
        fresh = {key: trip for key, trip in zip(keys, trips, strict=True) if not self.recalls(key)}
        for key, transfer in zip(fresh, mapper(_trial, [(planner, x) for x in fresh.values()]), strict=True):
            self.enter(key, transfer)
        return [self._flights[key] for key in keys]

    def recalls(self, key: str) -> bool:
        return key in self._flights

    def enter(self, key: str, transfer: Transfer | None) -> None:
        self._flights[key] = transfer


def _trial(planner: str, trip: Trip) -> Transfer | None:
    return PLANNERS[planner].trial(trip)


def _key(planner: str, trip: Trip) -> str:
    """Of all that a flight depends on."""
    launch = trip.launch
    ride = float(launch.epoch), launch.elements.tolist(), bool(launch.node_known)
    return hashlib.sha256(repr((planner, ride, trip.target.tolist(), trip.flight)).encode()).hexdigest()[:32]
