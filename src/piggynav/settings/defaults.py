"""What a real study gets for the settings that it leaves out, and how that is told to its reader."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from piggynav.orbits.time import DAY, YEAR

CEILING_KM = 1400.0  # above it the proton flux is over 30 times that at 550 km
ELECTRIC_ISP_S = 510.0
DEORBIT_YEARS = 5.0  # as the FCC and ESA ask
USUAL_PERCENT_A_YEAR = 3.0
USUAL_FAILURES: dict[str, Any] = {"percent_a_year": USUAL_PERCENT_A_YEAR, "replacement_days": 180.0}
PERCENT_WITH_FAILURES = 99.9  # of the time, for satellites that can fail never give 100

# The safeguards of a real mission, each with what is lost if it is turned off.
_SAFEGUARDS = {
    "mission.life_years": "the requirement is judged only for sampling.service_days",
    "mission.altitude_km": "there is no ceiling, so orbits may reach the radiation belts",
    "mission.min_separation_km": "satellites are not kept apart",
    "mission.disposal_altitude_km": "no fuel is kept for disposal",
    "mission.deorbit_years": "an orbit may take centuries to decay after disposal",
    "mission.failures": "no satellite is taken to fail in service",
    "mission.station_keeping_m_s": "no fuel is kept for station-keeping",
    "mission.fuel_margin_percent": "there is no fuel margin",
    "spacecraft.drag_area_m2": "no fuel is kept for drag",
    "spacecraft.checkout_days": "a satellite may burn as soon as it is launched",
}
_COMING_DOWN = ("mission.disposal_altitude_km", "mission.deorbit_years")
# Each default that can shape an answer, in words. Its value fills the braces.
_IN_WORDS = {
    "requirement.dop": "the measure is {}",
    "requirement.limit": "a DOP of at most {:g}",
    "requirement.availability_percent": "{:g}% availability",
    "requirement.elevation_mask_deg": "a mask of {:g}°",
    "requirement.clocks": "a clock for each system",
    "signal.orbit_clock_m": "{:g} m of error in the broadcast orbits and clocks",
    "signal.range_rate_m_s": "{:g} m/s of noise in a range rate",
    "signal.precise_orbit_clock_m": "{:g} m of error in our precise orbits and clocks",
    "mission.life_years": "a life of {:g} years",
    "mission.altitude_km": "orbits from {0[0]:,g} to {0[1]:,g} km",
    "mission.min_separation_km": "satellites {:g} km apart",
    "mission.disposal_altitude_km": "disposal to {:g} km",
    "mission.deorbit_years": "re-entry within {:g} years of disposal",
    "mission.failures": (
        "{0[percent_a_year]:g}% of the satellites lost a year, each replaced in {0[replacement_days]:g} days"
    ),
    "mission.station_keeping_m_s": "{:g} m/s a year for station-keeping",
    "mission.fuel_margin_percent": "a fuel margin of {:g}%",
    "spacecraft.drag_area_m2": "a drag area of {:g} m²",
    "spacecraft.min_altitude_km": "no flight under {:g} km",
    "spacecraft.checkout_days": "{:g} days from launch to the first burn",
    "spacecraft.spirals": "a thrust so low that it spirals",
    "spacecraft.thrust_in_shadow": "no thrust in the Earth's shadow",
    "spacecraft.duty_percent": "no other pause in the thrust",
    "rides.piggyback_seats": "{} seats on a ride that states no room",
    "rides.dedicated_seats": "{} seats on the dedicated launcher",
    "rides.dedicated_altitude_km": "the dedicated launcher flies to {:,g} km",
    "costs.dedicated_launch": "no dedicated launcher",
    "costs.budget": "no budget",
}
SHAPING = tuple(_IN_WORDS)


def value_of(settings: Mapping[str, Any], key: str) -> Any:
    section, name = key.split(".")
    return settings[section][name]


class Uses(NamedTuple):
    """Whether the input files leave any room for some of the defaults."""

    mask: bool  # some site has no mask of its own
    seats: bool  # some usable ride states no room
    existing: bool  # there are other systems


def defaults_taken(settings: Mapping[str, Any], left_out: Collection[str], uses: Uses) -> dict[str, Any]:
    """The values of those `left_out` that bear on the answer."""
    rides, priced = settings["rides"], settings["costs"]["dedicated_launch"] is not None
    craft, asked = settings["spacecraft"], settings["requirement"]
    one_launcher = priced and rides["vehicles"] is None and rides["dedicated_seats"] > 0
    bears = {
        "requirement.dop": asked["dop"] != "none",
        "requirement.limit": asked["dop"] != "none",
        "signal.orbit_clock_m": bool(asked["accuracy"]) and asked["range_error_m"] is None,
        "signal.range_rate_m_s": bool(asked["doppler"]),
        "signal.precise_orbit_clock_m": bool(asked["convergence"]),
        "requirement.elevation_mask_deg": uses.mask,
        "requirement.clocks": uses.existing,
        "mission.disposal_altitude_km": settings["mission"]["disposal_altitude_km"] is not None,
        "mission.deorbit_years": settings["mission"]["deorbit_years"] is not None,
        "spacecraft.spirals": bool(craft["spirals"]) and craft["isp_s"] < ELECTRIC_ISP_S,
        "spacecraft.thrust_in_shadow": craft["thrust_in_shadow"] is False,
        "spacecraft.duty_percent": craft["thrust_mn"] is not None and craft["spirals"] is not False,
        "rides.piggyback_seats": uses.seats,
        "rides.dedicated_seats": one_launcher,
        "rides.dedicated_altitude_km": one_launcher,
        "costs.dedicated_launch": rides["vehicles"] is None,
    }
    return {key: value_of(settings, key) for key in SHAPING if key in left_out and bears.get(key, True)}


def turned_off(settings: Mapping[str, Any]) -> list[str]:
    """The safeguards that a real study has set to null or to zero."""
    return [key for key in _SAFEGUARDS if settings["physics"] == "real" and not _is_on(settings, key)]


def _is_on(settings: Mapping[str, Any], key: str) -> bool:
    value = value_of(settings, key)
    if key == "mission.life_years" and value == settings["sampling"]["service_days"] * DAY / YEAR:
        return False  # as `Study.completed` writes out a null
    if key == "mission.failures":
        return bool(value and value["percent_a_year"])
    if key in _COMING_DOWN and settings["mission"]["disposal_altitude_km"] is None:
        # With no burn, either the air is enough, or it is disposal itself that is turned off.
        return key == "mission.deorbit_years" or settings["mission"]["deorbit_years"] is not None
    return value is not None and (value != 0 or key == "mission.disposal_altitude_km")


def defaults_in_words(defaults: Mapping[str, Any]) -> list[str]:
    return [f"{_IN_WORDS[key].format(value)} ({key})" for key, value in defaults.items()]


def turned_off_in_words(keys: Collection[str]) -> list[str]:
    return [f"{_SAFEGUARDS[key]} ({key})" for key in keys]


def assumptions_as_lines(defaults: Mapping[str, Any], off: Collection[str]) -> list[str]:
    """For the console."""
    lists = {
        "Turned off by the study:": turned_off_in_words(off),
        "Defaults that shaped this answer:": defaults_in_words(defaults),
    }
    return [
        line for heading, items in lists.items() if items for line in (heading, *(f"  {x}" for x in items))
    ]
