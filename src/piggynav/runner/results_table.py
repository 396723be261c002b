"""The few lines with which a run ends."""

import json

from piggynav.formats.atomic import intact
from piggynav.formats.stored.layout import ResultsLayout


def results_table(layout: ResultsLayout, with_report: bool = True) -> str:
    summary = json.loads(intact(layout.file("summary")).read_text(encoding="utf-8"))
    rows = [("design", "verdict", "score", "cost", "satellites", "launches", "dense availability")]
    rows += [
        (
            name,
            "valid" if design["valid"] else "INVALID",
            f"{design['score']:g}/{design['full_score']:g}",
            f"{design['cost']:.2f}",
            str(design["satellites"]),
            str(len(design["launches"])),
            f"{100.0 * design['dense']['availability']:.4f}%",
        )
        for name, design in summary["designs"].items()
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    if summary["synthetic"]:
        lines.append(f"These results rest on synthetic {' and '.join(summary['synthetic'])}.")
    if with_report and layout.file("report").exists():
        lines.append(f"Report: {layout.file('report')}")
    return "\n".join(["", *lines])
