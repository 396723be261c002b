"""The sections that say how the problem is solved and shown."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from piggynav.settings.section import MOST, MOST_AT_ONCE, Count, Positive, Range, Settings

PlannerName = Literal["five_impulse", "least_fuel", "finite_burns", "low_thrust"]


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


class NewtonSettings(Settings):
    steps: Annotated[int, Field(ge=1, le=1000)] = 20


class Planners(Settings):
    five_impulse: FiveImpulseSettings
    least_fuel: LeastFuelSettings
    finite_burns: NewtonSettings = Field(default_factory=NewtonSettings)
    low_thrust: NewtonSettings = Field(default_factory=NewtonSettings)


def _one_word(name: str) -> str:
    """It goes into a job script."""
    if not re.fullmatch(r"[\w.,:@+=/-]*", name):
        raise ValueError("should be one word, of letters, digits and . , : @ + = / _ -")
    return name


_MEMORY_PER_WORKER_MB = 1000
_Name = Annotated[str, AfterValidator(_one_word)]


class SlurmSettings(Settings):
    jobs: Annotated[int, Field(ge=1, le=MOST_AT_ONCE)]
    cores: Annotated[int, Field(ge=1, le=MOST_AT_ONCE)] = 1
    memory_mb: Annotated[int, Field(ge=1, le=100 * MOST)] | None = None
    runtime_min: Count = 120
    partition: _Name | None = None
    account: _Name | None = None
    interface: _Name | None = None

    @property
    def job_memory_mb(self) -> int:
        return self.memory_mb or _MEMORY_PER_WORKER_MB * self.cores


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
