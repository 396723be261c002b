"""A whole study, and the library's records that are made from it."""

import math
import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, TypeAdapter

from piggynav.mission.rules import Flight, Market, Service, Spacecraft, Tolerances
from piggynav.orbits.earth import Earth
from piggynav.orbits.time import DAY
from piggynav.settings.designs import Design
from piggynav.settings.inputs import ExistingSource, LaunchSource, SiteSource
from piggynav.settings.methods import Cluster, Planners, Report, SearchSpaceSettings
from piggynav.settings.rules import (
    Costs,
    EarthSettings,
    RequirementSettings,
    Rides,
    SamplingSettings,
    Schedule,
    SpacecraftSettings,
    ToleranceSettings,
)
from piggynav.settings.section import Settings

_TAKEN_FOLDERS = ("benchmarks", "figures", "logs", "tables")

# The settings that each of `Study`'s records is made from. A rule is given only those that it reads.
EARTH = ("physics", "earth")
FLIGHT = (*EARTH, "schedule", "spacecraft")
MARKET = ("costs", "rides")
SERVICE = (*EARTH, "schedule", "sampling", "requirement")


def _folder_names(designs: dict[str, Design]) -> dict[str, Design]:
    for name in designs:
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}", name) or name.lower() in _TAKEN_FOLDERS:
            raise ValueError(
                f"{name!r} cannot name a design's folder: use letters, digits, _ and -, "
                f"and none of {', '.join(_TAKEN_FOLDERS)}"
            )
    if len({name.lower() for name in designs}) < len(designs):
        raise ValueError("two names differ only in letter case")
    return dict(sorted(designs.items()))


def _no_braces(path: str) -> str:
    if "{" in path or "}" in path:
        raise ValueError("should have no { or }, which Snakemake reads as a wildcard")
    return path


class Study(Settings):
    """Every setting. None has a default here: config.yaml holds those."""

    results_dir: Annotated[str, Field(min_length=1), AfterValidator(_no_braces)]
    data_dir: str | None
    seed: Annotated[int, Field(ge=0, lt=2**63)]
    effort: Literal["quick", "standard", "thorough"]
    physics: Literal["competition", "real"]
    sites: SiteSource
    launches: LaunchSource
    existing: tuple[ExistingSource, ...]
    designs: Annotated[dict[str, Design], Field(min_length=1), AfterValidator(_folder_names)]
    earth: EarthSettings
    schedule: Schedule
    sampling: SamplingSettings
    requirement: RequirementSettings
    costs: Costs
    rides: Rides
    spacecraft: SpacecraftSettings
    tolerances: ToleranceSettings
    search_space: SearchSpaceSettings
    planners: Planners
    cluster: Cluster
    report: Report

    @classmethod
    def partial(cls, settings: Mapping[str, Any]) -> "Study":
        """A study with only these sections. Reading any other fails, so no job can use one unawares."""
        kinds: dict[str, Any] = {key: cls.model_fields[key].annotation for key in settings}
        return cls.model_construct(
            **{key: TypeAdapter(kinds[key]).validate_python(value) for key, value in settings.items()}
        )

    def to_earth(self) -> Earth:
        earth = self.earth
        real = self.physics == "real"
        return Earth(earth.mu_km3_s2, earth.radius_km, earth.j2, earth.spin_rad_s, earth.flattening, real)

    def to_flight(self) -> Flight:
        craft, schedule = self.spacecraft, self.schedule
        exhaust_speed = craft.isp_s * craft.g0_m_s2 / 1000.0
        spacecraft = Spacecraft(craft.dry_mass_kg, craft.fuel_kg, exhaust_speed, craft.min_altitude_km)
        return Flight(self.to_earth(), spacecraft, schedule.construction_start, schedule.service_start)

    def to_market(self) -> Market:
        costs, rides = self.costs, self.rides
        return Market(
            costs.satellite,
            costs.budget,
            costs.dedicated_launch,
            rides.dedicated_seats,
            rides.dedicated_altitude_km,
        )

    def to_service(self) -> Service:
        sampling, requirement = self.sampling, self.requirement
        firsts = [(day - 1) * DAY for day in sorted(set(sampling.days))]
        return Service(
            earth=self.to_earth(),
            start=self.schedule.service_start,
            duration=sampling.service_days * DAY,
            windows=tuple((first, first + sampling.hours_per_day * 3600.0) for first in firsts),
            step=sampling.step_s,
            dense_step=sampling.dense_step_s,
            dop=requirement.dop,
            limit=requirement.limit,
            availability=requirement.availability_percent / 100.0,
            mask=math.radians(requirement.elevation_mask_deg),
        )

    def to_tolerances(self) -> Tolerances:
        given = self.tolerances
        return Tolerances(
            given.position_km,
            given.velocity_km_s,
            given.mass_kg,
            given.time_s,
            given.critical_inclination_rad,
        )
