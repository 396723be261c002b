"""The cases of a trade."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import xarray as xr

from piggynav.report import wording
from piggynav.report.blocks import Column, Section, Table
from piggynav.report.case import Case
from piggynav.report.drawing.trades import compared_costs, trades_plot
from piggynav.report.setting_words import setting_heading, setting_in_words
from piggynav.settings.trades import shown

_MOST_NAMED = 3  # cases that tie


def _met(trades: xr.Dataset) -> np.ndarray:
    return (trades["meets_requirement"] & trades["valid"]).values.ravel().astype(bool)


def _cheapest(trades: xr.Dataset) -> list[int]:
    """The cases that meet the requirement for the least."""
    met = _met(trades)
    costs = np.where(met, compared_costs(trades).values.ravel(), np.inf)
    return np.flatnonzero(met & (costs <= costs.min() + 1e-9)).tolist()


def cheapest_in_words(case: Case, trades: xr.Dataset) -> str:
    met, cheapest, costs = _met(trades), _cheapest(trades), compared_costs(trades)
    if not cheapest:
        return f"No case of the trade meets the requirement, out of {len(met):,}."
    keys = list(map(str, costs.dims))
    cases = list(product(*(trades[key].values for key in keys)))
    named = [wording.listed(list(map(setting_in_words, keys, cases[row]))) for row in cheapest[:_MOST_NAMED]]
    more = f"; and {len(cheapest) - _MOST_NAMED:,} more" if len(cheapest) > _MOST_NAMED else ""
    price = case.money(costs.values.ravel()[cheapest[0]]) + " over the life" * (
        costs.name == "life_cycle_cost"
    )
    which = "The cheapest has" if len(cheapest) == 1 else f"{len(cheapest):,} tie as the cheapest, with"
    return (
        f"The requirement is met in {met.sum():,} of the trade's {wording.count(len(met), 'case')}. "
        f"{which} {'; or '.join(named)}{more}, at {price}."
    )


def trades_section(case: Case) -> Iterator[Section]:
    if (trades := case.results.trades) is None:
        return
    keys = list(map(str, trades["cost"].dims))
    met, renewed = _met(trades), compared_costs(trades).name == "life_cycle_cost"
    columns = [Column(key, setting_heading(key)) for key in keys]
    figures = [
        Column("cost", case.cost_label(), wording.cost),
        *([Column("life_cycle_cost", "Over the life", wording.cost)] if renewed else []),
        Column("satellites", "Satellites", ",.0f"),
        Column("altitude_km", "Altitude (km)", ",.0f"),
        Column("worst_site_availability", "Worst site", wording.percent),
        Column("weighted_availability", "", wording.percent),
        Column("design", "Design" if len(case.ranked) > 1 else ""),
        Column("case", ""),
    ]
    values = zip(*(trades[column.key].values.ravel() for column in figures), strict=True)
    outcomes = [reason or "met" for reason in trades["reason"].values.ravel()]
    rows = [
        [*map(shown, setting), *row, outcome]
        for setting, row, outcome in zip(
            product(*(trades[key].values for key in keys)), values, outcomes, strict=True
        )
    ]
    marks = dict.fromkeys(np.flatnonzero(~met).tolist(), "failed")
    marks |= dict.fromkeys(_cheapest(trades), "chosen")
    caption = "Each design was flown and verified. trades.d/ has the files of each case."
    table = Table(
        "trades",
        "Case by case",
        caption,
        [*columns, *figures, Column("outcome", "Outcome")],
        rows,
        120,
        len(rows) > 24,
        marks,
    )
    yield Section("trades", "The trade", [trades_plot(case, trades), table], cheapest_in_words(case, trades))
