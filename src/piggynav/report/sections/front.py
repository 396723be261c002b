"""What each further sum buys, for a design whose goal is the front."""

from collections.abc import Iterator

from piggynav.report import wording
from piggynav.report.blocks import Column, Section, Table
from piggynav.report.case import Case
from piggynav.report.drawing.front import front_plot


def front_sections(case: Case) -> Iterator[Section]:
    columns = [
        Column("cost", case.cost_label(), wording.cost),
        Column("satellites", "Satellites", ","),
        Column("weighted_availability", "By weight", wording.percent),
        Column("worst_site_availability", "Worst site", wording.percent),
        Column("shells", "Shells"),
        Column("launches", "Launches (satellites)"),
        Column("file", "File"),
    ]
    for design in case.ranked:
        if not (front := design.options):
            continue
        rows = list(zip(*(getattr(front, column.key) for column in columns), strict=True))
        caption = (
            "Each is seated on the launches named by estimates of Δv, and judged on the verifier's "
            f"{front.times:,} times. Only the last was flown and verified. To prove another, name a copy of "
            "its file in a design of its own."
        )
        table = Table(
            f"{design.name}/front",
            "Design by design",
            caption,
            columns,
            rows,
            200,
            True,
            {len(rows) - 1: "chosen"},
        )
        first, last = (
            f"{wording.percent(front.weighted_availability[k])} for {case.money(front.cost[k])}"
            for k in (0, -1)
        )
        headline = f"Over {wording.count(len(rows), 'design')}, availability rises from {first} to {last}."
        yield Section(
            f"front:{design.name}",
            f"Cost against service: “{design.name}”",
            [front_plot(case, design.name, front), table],
            headline,
        )
