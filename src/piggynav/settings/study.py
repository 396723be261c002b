"""A whole study, and the library's records that are made from it."""

import math
import re
from collections.abc import Collection, Mapping
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, TypeAdapter

from piggynav.mission.failures import Failures
from piggynav.mission.measurement import Measurement, Signal
from piggynav.mission.metric import EPOCH_STEP, ErrorLimit, Metric
from piggynav.mission.rules import Flight, Market, Mission, Overheads, Spacecraft, Tolerances, Vehicle
from piggynav.mission.sampling import Basis, Sampling
from piggynav.mission.service import Service
from piggynav.orbits.air import USUAL_AREA_TO_MASS
from piggynav.orbits.earth import Earth
from piggynav.orbits.time import DAY, YEAR
from piggynav.settings.defaults import CEILING_KM, DEORBIT_YEARS, PERCENT_WITH_FAILURES, USUAL_FAILURES
from piggynav.settings.designs import Design
from piggynav.settings.inputs import ExistingSource, LaunchSource, SiteSource
from piggynav.settings.methods import Cluster, Planners, Report, SearchSpaceSettings
from piggynav.settings.rules import (
    Costs,
    EarthSettings,
    FailureSettings,
    MissionSettings,
    RequirementSettings,
    Rides,
    SamplingSettings,
    Schedule,
    SignalSettings,
    SpacecraftSettings,
    ToleranceSettings,
    VehicleSettings,
)
from piggynav.settings.section import MOST, Settings
from piggynav.settings.sources import PLACEHOLDER
from piggynav.settings.trades import Trades

_WINDOW_THINNING = 5
_OUTAGE_STEPS = 5  # in a window or a wait, at most: outages change little within one
_TAKEN_FOLDERS = ("benchmarks", "figures", "logs", "tables")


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
    if PLACEHOLDER.search(path):
        raise ValueError("should have no { } or < >, which Snakemake reads as a wildcard or a variable")
    return path


class Study(Settings):
    """Every setting. studies/presets/ holds the defaults."""

    results_dir: Annotated[str, Field(min_length=1), AfterValidator(_no_braces)]
    replace_results: bool
    data_dir: str | None
    seed: Annotated[int, Field(ge=0, lt=2**63)]
    effort: Literal["quick", "standard", "thorough"]
    physics: Literal["competition", "real"]
    sites: SiteSource = Field(default_factory=SiteSource.model_construct)  # unstated: no file and no region
    launches: LaunchSource | None
    existing: tuple[ExistingSource, ...]
    designs: Annotated[dict[str, Design], Field(min_length=1), AfterValidator(_folder_names)]
    earth: EarthSettings
    schedule: Schedule
    sampling: SamplingSettings
    requirement: RequirementSettings
    signal: SignalSettings
    costs: Costs
    rides: Rides
    spacecraft: SpacecraftSettings
    tolerances: ToleranceSettings
    search_space: SearchSpaceSettings
    planners: Planners
    cluster: Cluster
    report: Report
    mission: MissionSettings
    trades: Trades

    @classmethod
    def partial(cls, settings: Mapping[str, Any]) -> "Study":
        """A study with only these sections. Reading any other fails, so no job can use one unawares."""
        sections = {key: _validator(key).validate_python(value) for key, value in settings.items()}
        study = cls.model_construct(**sections)
        if "sites" not in sections:  # the one section that has a default
            del study.__dict__["sites"]
        return study

    def to_earth(self) -> Earth:
        earth = self.earth
        real = self.physics == "real"
        return Earth(earth.mu_km3_s2, earth.radius_km, earth.j2, earth.spin_rad_s, earth.flattening, real)

    def to_flight(self) -> Flight:
        dates = (self.schedule.construction_start, self.schedule.service_start)
        return Flight(
            self.to_earth(), self.to_spacecraft(), *dates, self._to_mission(), self.physics == "real"
        )

    def to_spacecraft(self) -> Spacecraft:
        craft = self.spacecraft
        thrust = (craft.thrust_mn or 0.0) / 1000.0 * (craft.duty_percent or 100.0) / 100.0
        spirals = craft.spirals is not False
        return Spacecraft(
            dry_mass=craft.dry_mass_kg,
            fuel=craft.fuel_kg,
            exhaust_speed=craft.isp_s * craft.g0_m_s2 / 1000.0,
            min_altitude=craft.min_altitude_km,
            drag_area=craft.drag_area_m2 or 0.0,
            thrust=thrust * spirals,
            burn_thrust=thrust * (not spirals),
            needs_sunlight=spirals and craft.thrust_in_shadow is False,
            checkout=(craft.checkout_days or 0.0) * DAY,
            design_life=(craft.design_life_years or math.inf) * YEAR,
        )

    def _to_failures(self) -> Failures | None:
        if (given := self.mission.failures) is None:
            return None
        return Failures(
            percent_a_year=given.percent_a_year or 0.0,
            early=(given.early_percent or 0.0) / 100.0,
            delay=math.inf if given.replacement_days is None else given.replacement_days * DAY,
            spares=given.spares or 0,
        )

    def _to_mission(self) -> Mission:
        given, years = self.mission, self.mission.life_years or 0.0
        lowest, highest = given.altitude_km or (0.0, math.inf)
        return Mission(
            life=years * YEAR,
            lowest_altitude=lowest,
            highest_altitude=highest,
            min_separation=given.min_separation_km or 0.0,
            disposal_altitude=given.disposal_altitude_km,
            margin=(given.fuel_margin_percent or 0.0) / 100.0,
            station_keeping=(given.station_keeping_m_s or 0.0) / 1000.0 / YEAR,
            deorbit_time=(given.deorbit_years or math.inf) * YEAR,
            failures=self._to_failures(),
            avoided=tuple(sorted(given.avoid_altitude_km or ())),
        )

    def to_market(self) -> Market:
        """The `dedicated_*` settings are short for one vehicle, which has no name."""
        costs, rides = self.costs, self.rides
        vehicles = tuple(map(self.to_vehicle, rides.vehicles or ()))
        if rides.vehicles is None and costs.dedicated_launch is not None:
            vehicles = (
                Vehicle("", costs.dedicated_launch, rides.dedicated_seats, rides.dedicated_altitude_km),
            )
        return Market(costs.satellite, costs.budget or math.inf, vehicles)

    def to_vehicle(self, given: VehicleSettings) -> Vehicle:
        adapter = self.rides.adapter_kg or 0.0
        by_mass = (
            MOST if given.capacity_kg is None else self.to_spacecraft().seats_in(given.capacity_kg, adapter)
        )
        return Vehicle(
            name=given.name,
            price=given.price,
            seats=min(given.seats or MOST, by_mass),
            altitude=given.altitude_km,
            inclinations=(math.radians(given.inclination_deg[0]), math.radians(given.inclination_deg[1])),
            first_date=-math.inf if given.first_date is None else given.first_date,
            days_between=given.days_between,
            most=math.inf if given.most is None else given.most,
        )

    def _to_metric(self) -> Metric:
        given = self.requirement
        errors = tuple(
            ErrorLimit(
                kind, x.horizontal_m or math.inf, x.vertical_m or math.inf, getattr(x, "window_s", 0.0)
            )
            for kind in EPOCH_STEP
            if (x := getattr(given, kind))
        )
        dop, limit = ("gdop", math.inf) if given.dop == "none" else (given.dop, given.limit)
        return Metric(dop, limit, given.in_view or 0, errors, given.wait_s or 0.0)

    def _to_measurement(self) -> Measurement:
        given, signal = self.requirement, self.signal
        return Measurement(
            mask=math.radians(given.elevation_mask_deg),
            clocks=given.clocks,
            beam=signal.beam_half_angle_deg and math.radians(signal.beam_half_angle_deg),
            signal=Signal(
                signal.orbit_clock_m, signal.precise_orbit_clock_m, signal.range_rate_m_s, given.range_error_m
            ),
        )

    def to_service(self) -> Service:
        given, sampled = self.requirement, self.sampling
        metric, measurement = self._to_metric(), self._to_measurement()
        dense_span = round(sampled.service_days * DAY, 3)
        life = round(self.mission.life_years * YEAR, 3) if self.mission.life_years else dense_span
        basis = Basis.LIFE
        if self.physics == "competition" and given.coverage == "sampled":
            basis = Basis.SAMPLES
        elif self.physics == "competition" and life == dense_span:
            basis = Basis.CONTINUOUS
        firsts = [(day - 1) * DAY for day in sorted(set(sampled.days))]
        windows = tuple((first, first + sampled.hours_per_day * 3600.0) for first in firsts)
        dense_step = max(sampled.dense_step_s, max(metric.window, metric.wait) / _OUTAGE_STEPS)
        thinning = 1 if metric.is_instant else _WINDOW_THINNING
        sampling = Sampling(basis, life, windows, sampled.step_s, dense_span, dense_step, thinning)
        start, availability = self.schedule.service_start, given.availability_percent / 100.0
        return Service(self.to_earth(), start, measurement, metric, sampling, availability)

    def completed(self, left_out: Collection[str]) -> "Study":
        """With the defaults that follow from other settings, for those of these keys that have one."""
        craft, mission = self.spacecraft, self.mission
        if "spacecraft.drag_area_m2" in left_out:
            area = round(USUAL_AREA_TO_MASS * craft.dry_mass_kg, 9)
            craft = craft.model_copy(update={"drag_area_m2": area})
        if "spacecraft.spirals" in left_out and craft.thrust_mn:
            asked = any(design.planner == "low_thrust" for design in self.designs.values())
            craft = craft.model_copy(update={"spirals": asked or not self.to_spacecraft().could_split_burns})
        if "spacecraft.thrust_in_shadow" in left_out and craft.spirals and craft.duty_percent is None:
            craft = craft.model_copy(update={"thrust_in_shadow": False})
        if "mission.altitude_km" in left_out:
            mission = mission.model_copy(
                update={"altitude_km": (min(craft.min_altitude_km, CEILING_KM), CEILING_KM)}
            )
        if "mission.failures" in left_out:
            mission = mission.model_copy(update={"failures": FailureSettings(**USUAL_FAILURES)})
        aged = (mission.station_keeping_m_s, craft.drag_area_m2, craft.design_life_years, mission.failures)
        if not mission.life_years and any(aged):
            # These depend on the life. Written out, it spares a transfer from knowing the sampling.
            mission = mission.model_copy(update={"life_years": self.sampling.service_days * DAY / YEAR})
        study = self.model_copy(update={"spacecraft": craft, "mission": mission})
        if "mission.deorbit_years" in left_out and mission.disposal_altitude_km is not None:
            mission = mission.model_copy(update={"deorbit_years": DEORBIT_YEARS})
        elif "mission.disposal_altitude_km" in left_out and mission.deorbit_years and mission.altitude_km:
            mission = mission.model_copy(update={"disposal_altitude_km": study.to_flight().timely_disposal()})
        failures, requirement = study._to_failures(), self.requirement
        if "requirement.availability_percent" in left_out and failures and failures.leaves_gaps:
            requirement = requirement.model_copy(update={"availability_percent": PERCENT_WITH_FAILURES})
        return study.model_copy(update={"mission": mission, "requirement": requirement})

    def to_overheads(self) -> Overheads:
        costs = self.costs
        rates = costs.insurance_percent / 100.0, costs.discount_percent / 100.0
        return Overheads(costs.development, costs.ground, costs.operations_a_year, *rates)

    def to_tolerances(self) -> Tolerances:
        given = self.tolerances
        return Tolerances(
            given.position_km,
            given.velocity_km_s,
            given.mass_kg,
            given.time_s,
            given.critical_inclination_rad,
        )


@cache
def _validator(section: str) -> TypeAdapter[Any]:
    kind: Any = Study.model_fields[section].annotation
    return TypeAdapter(kind)
