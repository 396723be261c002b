"""What every section of the settings has in common."""

import math
from datetime import date, datetime, time
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer

from piggynav.orbits.time import to_datetime, to_iso, to_mjd2000


class Settings(BaseModel):
    """Unknown keys are refused, and text is read as a number where one is wanted."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,  # a job builds only the sections that it reads
    )


def _epoch(value: Any) -> float:
    if isinstance(value, datetime):
        return to_mjd2000(value)
    if isinstance(value, date):
        return to_mjd2000(datetime.combine(value, time()))
    try:
        days = float(value)
    except (TypeError, ValueError):
        try:
            return to_mjd2000(datetime.fromisoformat(str(value)))
        except ValueError:
            raise ValueError("should be an ISO date, such as 2027-03-01 or 2027-03-01T12:00:00Z") from None
    if not -15000.0 < days < 40000.0:
        raise ValueError("should be an ISO date, or a number of days since 2000-01-01")
    return to_mjd2000(to_datetime(days))


def _ordered(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError("should be [low, high]")
    return pair


def _pair(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


def _iso(epoch: float) -> str | None:
    return None if math.isnan(epoch) else to_iso(epoch)


# What a number with no default holds for a command that does not need it. See required.py.
UNSTATED = math.nan

Epoch = Annotated[float, BeforeValidator(_epoch), PlainSerializer(_iso)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
# Every count has a limit, far above what a study can use, so that a slip of the keys cannot fill the memory.
MOST = 1_000_000
MOST_AT_ONCE = 100_000  # of things that are held in memory together: runs, members of a population, workers
Count = Annotated[int, Field(ge=1, le=MOST)]
Share = Annotated[float, Field(ge=0, le=1)]
Range = Annotated[tuple[float, float], BeforeValidator(_pair), AfterValidator(_ordered)]  # one number pins it
