"""The cases of a trade."""

from collections.abc import Iterator
from itertools import product
from textwrap import shorten

import numpy as np

from piggynav.report import wording
from piggynav.report.blocks import Column, Section, Table
from piggynav.report.case import Case
from piggynav.report.drawing.trades import compared_costs, trades_plot
from piggynav.settings.trades import shown

_LONGEST_REASON = 220  # characters on the page


def trades_section(case: Case) -> Iterator[Section]:
    if (trades := case.results.trades) is None:
        return
    keys = list(map(str, trades["cost"].dims))
    met = (trades["meets_requirement"] & trades["valid"]).values.ravel().astype(bool)
    costs = compared_costs(trades)
    renewed = costs.name == "life_cycle_cost"
    columns = [Column(key, key.rpartition(".")[2].replace("_", " ")) for key in keys]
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
    outcomes = [
        shorten(reason, _LONGEST_REASON, placeholder=" …") or "met"
        for reason in trades["reason"].values.ravel()
    ]
    rows = [
        [*map(shown, setting), *row, outcome]
        for setting, row, outcome in zip(
            product(*(trades[key].values for key in keys)), values, outcomes, strict=True
        )
    ]
    marks = dict.fromkeys(np.flatnonzero(~met).tolist(), "failed")
    headline = f"{wording.count(len(rows), 'case')} of {wording.listed(keys)}, and {met.sum():,} of them met."
    if met.any():
        cheapest = int(np.argmin(np.where(met, costs.values.ravel(), np.inf)))
        marks[cheapest] = "chosen"
        setting = wording.listed([f"{key} {value}" for key, value in zip(keys, rows[cheapest], strict=False)])
        price = case.money(costs.values.ravel()[cheapest]) + " over the life" * renewed
        headline += f" The cheapest has {setting}, and costs {price}."
    caption = (
        "Each design was flown and verified. trades.csv has the reasons in full, and trades.d/ each case."
    )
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
    yield Section("trades", "The trade", [trades_plot(case, trades), table], headline)
