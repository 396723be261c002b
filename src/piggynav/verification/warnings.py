"""What breaks no rule of a study, but would stop a real programme."""

import numpy as np

from piggynav.mission.rules import Flight

BELT_ALTITUDE_KM = 2000.0  # the top of low orbit, where the inner proton belt is near its strongest
CONJUNCTION_KM = 5.0  # operators screen for approaches of about this
ELECTRIC_EXHAUST_SPEED = 5.0  # km/s: no chemical engine reaches it


def engine_warnings(flight: Flight) -> list[str]:
    craft = flight.spacecraft
    if craft.thrust or craft.exhaust_speed < ELECTRIC_EXHAUST_SPEED:
        return []
    return [
        "spacecraft.isp_s is that of an electric thruster, but its burns are planned as impulses, which it "
        "cannot give. Set spacecraft.thrust_mn."
    ]


def mission_warnings(flight: Flight, apogees: np.ndarray, closest_approach_km: float | None) -> list[str]:
    found, altitude = [], float(apogees.max()) - flight.earth.radius
    if altitude > BELT_ALTITUDE_KM:
        found.append(
            f"At {altitude:,.0f} km it flies above {BELT_ALTITUDE_KM:,.0f} km, in reach of the radiation "
            "belts. Set mission.altitude_km to keep it lower."
        )
    if flight.mission.disposal_altitude is None:
        found.append("No fuel is budgeted for disposal. Set mission.disposal_altitude_km.")
    if (
        closest_approach_km is not None
        and closest_approach_km < CONJUNCTION_KM
        and not flight.mission.min_separation
    ):
        found.append(
            f"Two satellites can come within {closest_approach_km:.1f} km. Set mission.min_separation_km."
        )
    return found
