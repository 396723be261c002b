"""The sections that state the problem. Their defaults are in studies/presets/."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from piggynav.mission.measurement import Signal
from piggynav.settings.inputs import OwnSource, SignalError
from piggynav.settings.section import MOST, UNSTATED, Count, Epoch, NonNegative, Positive, Range, Settings

MOST_SAMPLES = 5_000_000  # times, on either grid
LONGEST_CONSTRUCTION_DAYS = 3660
LONGEST_LIFE_YEARS = 50
MOST_SPARES = 500
LONGEST_CONVERGENCE_S = 1800


class EarthSettings(Settings):
    mu_km3_s2: Positive
    radius_km: Positive
    j2: Annotated[float, Field(ge=0, le=0.02)]
    spin_rad_s: Positive
    flattening: Annotated[float, Field(ge=0, le=0.1)]


class Schedule(Settings):
    construction_start: Epoch = UNSTATED
    service_start: Epoch = UNSTATED

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        days = self.service_start - self.construction_start
        if days < 1 or days > LONGEST_CONSTRUCTION_DAYS:
            raise ValueError(
                f"service_start should be 1 to {LONGEST_CONSTRUCTION_DAYS} days after construction_start"
            )
        return self


class SamplingSettings(Settings):
    service_days: Positive
    days: Annotated[tuple[Count, ...], Field(min_length=1)]
    hours_per_day: Annotated[float, Field(gt=0, le=24)]
    step_s: Positive
    dense_step_s: Positive

    @model_validator(mode="after")
    def _within_service(self) -> Self:
        if max(self.days) - 1 + self.hours_per_day / 24 > self.service_days + 1e-9:
            raise ValueError(f"days has day {max(self.days)}, but service_days is {self.service_days:g}")
        sampled = len(self.days) * self.hours_per_day * 3600 / self.step_s
        for key, count in (
            ("step_s", sampled),
            ("dense_step_s", self.service_days * 86400 / self.dense_step_s),
        ):
            if count > MOST_SAMPLES:
                raise ValueError(f"{key} gives {count:,.0f} times, and the most is {MOST_SAMPLES:,}")
        return self


def _none_for_null(given: Any) -> Any:
    return "none" if given is None else given


Metres = Annotated[float, Field(gt=0, le=1e5)]


class AccuracySettings(Settings):
    horizontal_m: Metres | None = None
    vertical_m: Metres | None = None

    @model_validator(mode="after")
    def _asks_something(self) -> Self:
        if self.horizontal_m is None and self.vertical_m is None:
            raise ValueError("should have horizontal_m, vertical_m or both")
        return self


class DopplerSettings(AccuracySettings):
    window_s: Annotated[float, Field(ge=10, le=7200)]


class ConvergenceSettings(AccuracySettings):
    window_s: Annotated[float, Field(ge=0, le=LONGEST_CONVERGENCE_S)]


class SignalSettings(Settings):
    orbit_clock_m: SignalError = Signal.orbit_clock
    range_rate_m_s: Annotated[float, Field(ge=1e-4, le=100)] = Signal.range_rate
    precise_orbit_clock_m: SignalError = Signal.precise_orbit_clock
    beam_half_angle_deg: Annotated[float, Field(gt=2, le=90)] | None = (
        None  # over 2, so that rad are not misread
    )


class RequirementSettings(Settings):
    dop: Annotated[Literal["gdop", "pdop", "hdop", "vdop", "tdop", "none"], BeforeValidator(_none_for_null)]
    limit: Annotated[float, Field(gt=0, le=1000)]
    availability_percent: Annotated[float, Field(gt=1, le=100)]  # over 1, so that 0.999 is not misread
    elevation_mask_deg: Annotated[float, Field(ge=0, lt=90)]
    coverage: Literal["sampled", "continuous"]
    in_view: Annotated[int, Field(ge=1, le=1000)] | None = None
    range_error_m: Positive | None = None
    clocks: str = "separate"  # or shared, or the name of an existing system
    accuracy: AccuracySettings | None = None
    doppler: DopplerSettings | None = None
    convergence: ConvergenceSettings | None = None
    wait_s: Annotated[float, Field(ge=0, le=21_600)] | None = None

    @model_validator(mode="after")
    def _asks_something(self) -> Self:
        if self.dop == "none" and not (self.in_view or self.accuracy or self.doppler or self.convergence):
            raise ValueError(
                "with `dop: none` nothing is asked; set requirement.in_view, accuracy, doppler or convergence"
            )
        return self


class Costs(Settings):
    satellite: Positive = UNSTATED
    piggyback: NonNegative | None = None
    dedicated_launch: NonNegative | None = None
    budget: Positive | None = None
    unit: Annotated[str, Field(max_length=20)] | None = None
    development: NonNegative = 0.0
    ground: NonNegative = 0.0
    operations_a_year: NonNegative = 0.0
    insurance_percent: Annotated[float, Field(ge=0, le=100)] = 0.0
    discount_percent: Annotated[float, Field(ge=0, le=100)] = 0.0


def _as_range(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else (given, given)


class VehicleSettings(Settings):
    name: Annotated[
        str, AfterValidator(lambda name: " ".join(name.split())), Field(min_length=1, max_length=60)
    ]
    price: NonNegative
    seats: Count | None = None
    capacity_kg: Positive | None = None
    altitude_km: Positive
    inclination_deg: Annotated[Range, BeforeValidator(_as_range)] = (0.0, 180.0)
    first_date: Epoch | None = None
    days_between: NonNegative = 0.0
    most: Annotated[int, Field(ge=0, le=MOST)] | None = None

    @model_validator(mode="after")
    def _can_fly(self) -> Self:
        if self.seats is None and self.capacity_kg is None:
            raise ValueError("a vehicle needs seats or capacity_kg")
        if self.inclination_deg[0] < 0.0 or self.inclination_deg[1] > 180.0:
            raise ValueError("inclination_deg should be within 0 to 180")
        return self


def _named_apart(vehicles: tuple[VehicleSettings, ...]) -> tuple[VehicleSettings, ...]:
    names = [vehicle.name for vehicle in vehicles]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"two vehicles are named {repeated[0]!r}; each needs its own name")
    return vehicles


class Rides(Settings):
    piggyback_seats: Count
    dedicated_seats: Annotated[int, Field(ge=0, le=MOST)]
    dedicated_altitude_km: Positive
    vehicles: Annotated[tuple[VehicleSettings, ...], AfterValidator(_named_apart)] | None = None
    adapter_kg: NonNegative | None = None


class SpacecraftSettings(Settings):
    dry_mass_kg: Positive = UNSTATED
    fuel_kg: Positive = UNSTATED
    isp_s: Positive = UNSTATED
    g0_m_s2: Positive
    min_altitude_km: NonNegative
    drag_area_m2: NonNegative | None = None
    thrust_mn: Positive | None = None
    duty_percent: Annotated[float, Field(gt=1, le=100)] | None = None  # over 1, so that 0.8 is not misread
    design_life_years: Positive | None = None
    checkout_days: NonNegative | None = None
    thrust_in_shadow: bool | None = None
    spirals: bool | None = None


def _life(years: float) -> float:
    if not 0.0 < years <= LONGEST_LIFE_YEARS:
        raise ValueError(f"should be over 0 and at most {LONGEST_LIFE_YEARS} years")
    return years


Percent = Annotated[float, Field(ge=0, lt=100)]


class FailureSettings(Settings):
    percent_a_year: Percent | None = None
    early_percent: Percent | None = None
    replacement_days: NonNegative | None = None
    spares: Annotated[int, Field(ge=0, le=MOST_SPARES)] | None = None


def _wide(band: tuple[float, float]) -> tuple[float, float]:
    if not 0.0 <= band[0] < band[1]:
        raise ValueError("a band should be [low, high], with low from 0 and under high")
    return band


def _bands(given: Any) -> Any:
    """One band may be given alone."""
    alone = isinstance(given, list | tuple) and given and not isinstance(given[0], list | tuple)
    return [given] if alone else given


_Band = Annotated[tuple[float, float], AfterValidator(_wide)]


class MissionSettings(Settings):
    life_years: Annotated[float, AfterValidator(_life)] | None = None
    altitude_km: Range | None = None
    min_separation_km: NonNegative | None = None
    disposal_altitude_km: NonNegative | None = None
    deorbit_years: Positive | None = None
    fuel_margin_percent: Percent | None = None
    station_keeping_m_s: NonNegative | None = None
    failures: FailureSettings | None = None
    avoid_altitude_km: Annotated[tuple[_Band, ...], BeforeValidator(_bands)] | None = None
    in_orbit: OwnSource | None = None


class ToleranceSettings(Settings):
    position_km: Positive
    velocity_km_s: Positive
    mass_kg: Positive
    time_s: Positive
    critical_inclination_rad: Positive
