"""A trade: some settings, each with the values to try. Every combination of them is a *case*."""

import hashlib
import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, BeforeValidator

from piggynav.settings.sources import public_trades

MOST_CASES = 1000
OF_THE_RUN = (
    "results_dir",
    "replace_results",
    "data_dir",
    "cluster",
)  # where and how, which no result records
NOT_VARIED = (*OF_THE_RUN, "report", "trades")  # they change no answer
_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", re.ASCII)
_LONGEST_SLUG = 40


class TradeCase(NamedTuple):
    name: str  # of its folder. It depends on its own values alone, so other values may come and go
    values: dict[str, Any]  # by dotted key


def trade_cases(trades: Mapping[str, Sequence[Any]]) -> list[TradeCase]:
    """The settings are in alphabetical order, and the last varies fastest."""
    keys, cases = sorted(trades), []
    shown_as = public_trades(trades)
    for pairs in product(*(zip(trades[key], shown_as[key], strict=True) for key in keys)) if keys else ():
        values = [value for value, _ in pairs]
        labels = [str(shown(value)) for _, value in pairs]
        slug = "_".join(re.sub(r"[^A-Za-z0-9.-]+", "-", label).strip("-.") for label in labels)
        digest = hashlib.sha256(json.dumps([keys, labels]).encode()).hexdigest()[:10]
        cases.append(TradeCase(f"{slug[:_LONGEST_SLUG]}-{digest}", dict(zip(keys, values, strict=True))))
    return cases


def shown(value: Any) -> float | str:
    """A value as a table has it: a number, or else one line of text."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {shown(value[key])}" for key in sorted(value)) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(str(shown(each)) for each in value) + "]"
    text = "null" if value is None else str(value)
    if not _DECIMAL.fullmatch(text):
        return text
    return int(text) if text.isdigit() else int(float(text)) if float(text).is_integer() else float(text)


def _dotted(given: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in given.items():
        yield from (
            _dotted(value, f"{prefix}{key}.") if isinstance(value, dict) else [(f"{prefix}{key}", value)]
        )


def _flat(given: Any) -> Any:
    """Sections may be nested, as elsewhere in a study. A setting that is null is no longer varied."""
    if not isinstance(given, dict):
        return {} if given is None else given
    trades = {key: values for key, values in dict(_dotted(given)).items() if values is not None}
    for key, values in trades.items():
        if not isinstance(values, list | tuple) or not values:
            raise ValueError(f"{key} should have a list of values, such as [20, 25, 30]")
    return trades


def _checked(trades: dict[str, tuple[Any, ...]]) -> dict[str, tuple[Any, ...]]:
    if (cases := math.prod(map(len, trades.values()))) > MOST_CASES:
        raise ValueError(f"it has {cases:,} cases, and the most is {MOST_CASES:,}; vary fewer values")
    for key, values in trades.items():
        if not re.fullmatch(r"\w+(\.[\w-]+)*", key, re.ASCII):
            raise ValueError(f"{key!r} should name a setting, such as spacecraft.fuel_kg")
        if key.split(".")[0] in NOT_VARIED:
            raise ValueError(f"{key} changes no design, so it cannot be varied")
        if inner := [other for other in trades if other.startswith(f"{key}.")]:
            raise ValueError(f"{inner[0]} is a part of {key}; vary only one of them")
        labels = [shown(value) for value in values]
        if repeated := [label for label in labels if labels.count(label) > 1]:
            raise ValueError(f"{key} has {repeated[0]} twice")
    return dict(sorted(trades.items()))


Trades = Annotated[dict[str, tuple[Any, ...]], BeforeValidator(_flat), AfterValidator(_checked)]
