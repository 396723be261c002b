"""The sections that say how the problem is solved and shown."""

from typing import Annotated, Literal

from pydantic import Field

from piggynav.settings.section import Count, Positive, Range, Settings

PlannerName = Literal["five_impulse", "least_fuel"]


class SearchSpaceSettings(Settings):
    inclination_deg: Range | None = None
    radius_km: Range | None = None
    raan_start_deg: Range | None = None
    raan_span_deg: Range | None = None


class FiveImpulseSettings(Settings):
    max_first_burn_m_s: Positive = 4.0
    weights: Annotated[tuple[Positive, ...], Field(min_length=1)] = (1.5, 4.0, 1.0)


class LeastFuelSettings(Settings):
    starts: Annotated[int, Field(ge=1, le=100)] = 4


class Planners(Settings):
    five_impulse: FiveImpulseSettings
    least_fuel: LeastFuelSettings


class SlurmSettings(Settings):
    jobs: Count
    cores: Count = 1
    memory_mb: Count = 1000
    runtime_min: Count = 120
    partition: str | None = None
    account: str | None = None
    interface: str | None = None


class Cluster(Settings):
    scheduler_address: str | None
    slurm: SlurmSettings | None


class Published(Settings):
    name: str
    satellites: Count
    cost: Positive
    score: float | None = None
    source: str = ""


class Report(Settings):
    title: str
    published: tuple[Published, ...]
