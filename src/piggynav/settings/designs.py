"""The settings of one design: a pattern or a file given outright, one of the paper's searches, or `best`."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from piggynav.settings.methods import PlannerName
from piggynav.settings.section import MOST_AT_ONCE, Count, Positive, Settings, Share

MOST_SATELLITES = 5000
PatternName = Literal["quasi_walker", "flower", "walker_delta", "walker_star"]
_WALKER = re.compile(r"\s*(\d+(?:\.\d*)?)\s*°?\s*:\s*(\d+)\s*/\s*(\d+)\s*/\s*(\d+)\s*")


def walker_notation(text: str) -> dict[str, float]:
    """The parameters in `i: T/P/F`: inclination, satellites, planes and phasing."""
    match = _WALKER.fullmatch(text)
    if not match and _WALKER.fullmatch(f"56:{text}"):
        raise ValueError(f"The inclination is missing: write 56: {text.strip()}, where 56 should be yours")
    if not match:
        raise ValueError(f'{text!r} should read "i: T/P/F", such as "56: 24/3/1"')
    inclination, (total, planes, phasing) = float(match[1]), map(int, match.groups()[1:])
    if not 0 < planes <= total or total % planes or phasing >= planes:
        raise ValueError(f"in {text!r}, P should divide T, and F should be under P")
    return {"inclination_deg": inclination, "planes": planes, "slots": total // planes, "phasing": phasing}


class Repeat(Settings):
    revolutions: Count
    days: Count


class Parameters(Settings):
    radius_km: Positive | None = None
    inclination_deg: Annotated[float, Field(ge=0, le=180)]
    planes: Count | None = None
    slots: Count | None = None
    satellites: Count | None = None
    phasing: float | None = None
    raan_start_deg: float = 0.0
    raan_span_deg: float | None = None
    mean_anomaly_deg: float = 0.0

    @model_validator(mode="before")
    @classmethod
    def _expand_notation(cls, given: Any) -> Any:
        if isinstance(given, dict) and "walker" in given:
            rest = {key: value for key, value in given.items() if key != "walker"}
            return walker_notation(str(given["walker"])) | rest
        return given


_WALKER_NEEDS = {"radius_km", "planes", "slots", "phasing"}
_NEEDS = {
    "quasi_walker": _WALKER_NEEDS | {"raan_span_deg"},
    "walker_delta": _WALKER_NEEDS,
    "walker_star": _WALKER_NEEDS,
    "flower": {"radius_km", "satellites", "raan_span_deg"},
}


class _Patterned(Settings):
    pattern: PatternName = "quasi_walker"
    repeat: Repeat | None = None
    planner: PlannerName = "least_fuel"

    @model_validator(mode="before")
    @classmethod
    def _has_no_goal(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.keys() & {"goal", "most_satellites"}:
            raise ValueError("goal and most_satellites apply only to `method: best`")
        return given

    @model_validator(mode="after")
    def _repeat_is_for_flowers(self) -> Self:
        if self.repeat and self.pattern != "flower":
            raise ValueError("repeat applies only to the flower pattern")
        return self


class GivenDesign(_Patterned):
    method: Literal["given"]
    parameters: Parameters | None = None
    file: Annotated[str, Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _parameters_fit_pattern(self) -> Self:
        if (self.parameters is None) == (self.file is None):
            raise ValueError("should have either parameters or a file")
        if self.parameters is None:
            if self.pattern != "quasi_walker":
                raise ValueError("a file lists every satellite, so it takes no pattern")
            return self
        needed = _NEEDS[self.pattern] - ({"radius_km"} if self.repeat else set())
        given = {key for key in set().union(*_NEEDS.values()) if getattr(self.parameters, key) is not None}
        for keys, verb in ((needed - given, "needs"), (given - needed, "takes no")):
            if keys:
                raise ValueError(f"this {self.pattern} {verb} parameters.{min(keys)}")
        count = self.parameters.satellites or (self.parameters.planes or 0) * (self.parameters.slots or 0)
        if count > MOST_SATELLITES:
            raise ValueError(f"it has {count:,} satellites, and the most is {MOST_SATELLITES:,}")
        return self


class DifferentialEvolution(Settings):
    population: Annotated[int, Field(ge=4, le=MOST_AT_ONCE)] = 50
    generations: Count = 500
    scale: Annotated[float, Field(gt=0, le=2)] = 0.8
    crossover: Share = 0.8
    patience: Count = 30  # generations with under 3% of gain, after which a run stops


class GeneticAlgorithm(Settings):
    population: Annotated[int, Field(ge=4, le=MOST_AT_ONCE)] = 100
    generations: Count = 50
    crossover: Share = 0.8
    mutation: Share = 0.2


class Size(Settings):
    planes: Annotated[int, Field(ge=1, le=MOST_SATELLITES)]
    slots: Annotated[int, Field(ge=1, le=MOST_SATELLITES)] = 1


class SearchedDesign(_Patterned):
    method: Literal["search"]
    optimiser: Literal["de", "ga"] = "de"
    objective: Literal["failing_share", "score"] = "failing_share"
    runs: Annotated[int, Field(ge=1, le=MOST_AT_ONCE)] | None = None
    size: Size | None = None
    de: DifferentialEvolution = Field(default_factory=DifferentialEvolution)
    ga: GeneticAlgorithm = Field(default_factory=GeneticAlgorithm)

    @model_validator(mode="after")
    def _size_fits_pattern(self) -> Self:
        if self.size and self.size.planes * self.size.slots > MOST_SATELLITES:
            raise ValueError(f"size should have at most {MOST_SATELLITES:,} satellites")
        if self.size and self.pattern == "flower" and self.size.slots > 1:
            raise ValueError("a flower has one satellite in each plane, so size takes no slots")
        return self


class BestDesign(Settings):
    method: Literal["best"]
    goal: Literal["cost", "service", "front"] = "cost"
    most_satellites: Annotated[int, Field(ge=1, le=MOST_SATELLITES)] | None = None
    tilt_deg: Annotated[float, Field(ge=0, le=5)] = 0.25
    planner: PlannerName = "least_fuel"

    @model_validator(mode="after")
    def _limit_is_for_service(self) -> Self:
        if self.most_satellites and self.goal != "service":
            raise ValueError("most_satellites applies only with `goal: service`")
        return self


def _with_method(given: Any) -> Any:
    """A design that names no method is `given` by its parameters or file, or `search` by its keys."""
    if not isinstance(given, dict) or "method" in given:
        return given
    searched = given.keys() & SearchedDesign.model_fields.keys() - {"planner"}
    return {
        "method": "given" if given.keys() & {"parameters", "file"} else "search" if searched else "best",
        **given,
    }


Design = Annotated[
    GivenDesign | SearchedDesign | BestDesign, Field(discriminator="method"), BeforeValidator(_with_method)
]
