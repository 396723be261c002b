"""Writes report.html, figures/ and tables/."""

import base64
import hashlib
from collections.abc import Sequence
from pathlib import Path

import jinja2

from piggynav.formats.stored.layout import ResultsLayout
from piggynav.formats.stored.report_files import write_files
from piggynav.formats.stored.results import Results
from piggynav.orbits.time import to_times
from piggynav.report import wording
from piggynav.report.blocks import Plot, Section, Table
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import style
from piggynav.report.drawing.painters import drawn_side_by_side
from piggynav.report.sections.answer import answer_section
from piggynav.report.sections.comparison import comparison_section
from piggynav.report.sections.design import design_section
from piggynav.report.sections.front import front_sections
from piggynav.report.sections.planner_steps import planners_section
from piggynav.report.sections.programme import film_section
from piggynav.report.sections.provenance import provenance_section
from piggynav.report.sections.search_space import search_space_section
from piggynav.report.sections.trades import trades_section
from piggynav.settings.methods import Report

_ASSETS = Path(__file__).parent / "assets"


def write_report(results: Results, report_settings: Report, folder: Path, cores: int = 1) -> None:
    """In place of any earlier report in `folder`. Nothing is touched until all of it is drawn."""
    layout = ResultsLayout(folder)
    write_files(layout, report_files(results, report_settings, layout, cores), checksummed=False)


def report_files(
    results: Results, report_settings: Report, layout: ResultsLayout, cores: int = 1
) -> dict[Path, bytes]:
    """The figures, the tables, and last the page."""
    case = Case(results, report_settings)
    with style(case):
        sections = drawn_side_by_side(lambda: _sections(case), cores)
    blocks = [block for section in sections for block in section.blocks]
    return {
        **{layout.file("figures") / f"{x.key}.png": x.png for x in blocks if isinstance(x, Plot)},
        **{layout.file("tables") / f"{x.key}.csv": x.csv().encode() for x in blocks if isinstance(x, Table)},
        layout.file("report"): _render(case, sections).encode(),
    }


def _sections(case: Case) -> list[Section]:
    return [
        answer_section(case),
        *front_sections(case),
        *trades_section(case),
        *film_section(case),
        comparison_section(case),
        *(design_section(case, design.name) for design in case.ranked),
        search_space_section(case),
        *planners_section(case),
        provenance_section(case),
    ]


def _render(case: Case, sections: Sequence[Section]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_ASSETS),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    environment.filters["kind"] = lambda block: type(block).__name__
    script = "\n".join((_ASSETS / name).read_text(encoding="utf-8") for name in ("page.js", "film.js"))
    return environment.get_template("page.html").render(
        case=case,
        subtitle=_subtitle(case),
        sections=sections,
        css=(_ASSETS / "page.css").read_text(encoding="utf-8"),
        script=script,
        script_hash=hashlib.sha256(script.encode()).digest(),
        stand_ins={name: f"Site {k}" for k, name in enumerate(case.site_names, 1) if not name.isascii()},
    )


def _subtitle(case: Case) -> str:
    parts = (
        wording.count(len(case.site_names), "site"),
        f"{wording.count(len(case.offered.ids), 'launch')} on offer",
        wording.count(len(case.ranked), "design"),
        f"service from {wording.day(to_times(case.service.start))}",
        f"synthetic {case.synthetic}" if case.synthetic else "",
    )
    return " · ".join(filter(None, parts))
