"""A design over its life, as tables: availability by year, and the Δv budget."""

import numpy as np

from piggynav.formats.stored.measures import OverTheLife
from piggynav.formats.stored.results import DesignResults
from piggynav.mission.budget import ITEMS, Budget
from piggynav.mission.sampling import standard_error
from piggynav.report import wording
from piggynav.report.blocks import Column, Table
from piggynav.report.case import Case
from piggynav.report.fleet import Fleet


def years_table(case: Case, design: DesignResults, life: OverTheLife) -> Table:
    columns = [
        Column("year", "Year", "d"),
        Column("availability", "Mean over the sites", wording.percent),
        Column("worst_site", "Worst site"),
        Column("worst_site_availability", "Its availability", wording.percent),
        Column("standard_error", "Error (points)", wording.points),
        Column("times", "Times counted", ","),
    ]
    years = zip(life.availability_by_year.T, life.year_times, strict=True)
    rows = [
        [year, x.mean(), case.site_names[np.argmin(x)], x.min(), standard_error(x.min(), times), times]
        for year, (x, times) in enumerate(years, 1)
    ]
    caption = (
        "The error is one standard error. The requirement is judged on the whole life, not on each year."
    )
    return Table(f"{design.name}/years", "Year by year", caption, columns, rows, 50)


def budget_tables(case: Case, fleet: Fleet) -> list[Table]:
    items, on_board = 1e3 * np.array(fleet.budgets), 1e3 * case.flight.spacecraft.delta_v
    totals = items.sum(axis=1)
    figures = np.column_stack([items, totals, on_board - totals])
    names, tightest = [*ITEMS, "total", "spare"], int(np.argmax(totals))

    columns = [
        Column("item", "Item"),
        Column("tightest_m_s", f"Satellite {fleet.numbers[tightest]}, the tightest", "z,.1f"),
    ]
    columns += [Column(f"{key}_m_s", key.capitalize(), "z,.1f") for key in ("least", "median", "most")]
    rows = [
        [name, x[tightest], x.min(), np.median(x), x.max()] for name, x in zip(names, figures.T, strict=True)
    ]
    caption = f"In m/s, of the {on_board:,.1f} on board. Drag is for a high sun throughout."
    overall = Table(
        f"{fleet.name}/budget", "The Δv budget", caption, columns, rows, marks={len(ITEMS): "chosen"}
    )

    keys = [*Budget._fields, "total", "spare"]
    columns = [Column("satellite", "Satellite", "d")]
    columns += [
        Column(f"{key}_m_s", name.capitalize(), "z,.1f") for key, name in zip(keys, names, strict=True)
    ]
    rows = [[number, *row] for number, row in zip(fleet.numbers, figures, strict=True)]
    title = "The Δv budget of each satellite"
    return [overall, Table(f"{fleet.name}/budgets", title, "In m/s.", columns, rows, 120, folded=True)]
