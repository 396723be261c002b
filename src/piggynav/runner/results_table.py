"""The few lines with which a run ends."""

from collections.abc import Iterator

from tabulate import tabulate

from piggynav.atomic import intact
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.formats.stored.summary import DesignSummary, Summary, read_summary
from piggynav.settings.defaults import assumptions_as_lines
from piggynav.verification.standing import matched_in_words

_COMPETITION = "These are the competition's rules and physics, and not those of a real mission."


def results_table(layout: ResultsLayout, with_report: bool = True) -> str:
    """A design that misses the requirement is spoken of first."""
    intact(layout.file("summary"))
    summary = Summary.model_validate(read_summary(layout))
    designs = summary.designs
    misses = [f"{name} {design.miss}" for name, design in designs.items() if design.miss]
    cells = [{"design": name, **_cells(design, summary)} for name, design in designs.items()]
    lines = [*misses, *_assumptions(summary), tabulate(cells, "keys", "plain", disable_numparse=True)]
    lines += [line for name, design in designs.items() for line in _beside_existing(name, design, summary)]
    lines += [f"{name}: {said}" for name, design in designs.items() if (said := _failures(design, summary))]
    if summary.synthetic:
        kinds = " and ".join(summary.synthetic).replace("existing", "existing satellites")
        lines.append(f"These results rest on synthetic {kinds}.")
    fronts = [layout.file("front_csv", name) for name, design in designs.items() if design.goal == "front"]
    lines += [f"Front: {path}" for path in fronts if path.exists()]
    if summary.trades and layout.file("trades_csv").exists():
        lines.append(f"Trade: {layout.file('trades_csv')}")
    if with_report and layout.file("report").exists():
        lines.append(f"Report: {layout.file('report')}")
    return "\n".join(["", *lines])


def _assumptions(summary: Summary) -> list[str]:
    said = assumptions_as_lines(summary.defaults, summary.turned_off)
    game = [_COMPETITION] if summary.physics == "competition" else []
    return [*game, *said, summary.rides_in_words, ""]


def _failures(design: DesignSummary, summary: Summary) -> str:
    if (said := summary.if_satellites_fail(design)) or design.worst_year_p10 is None:
        return said
    return (
        f"the worst site's figure is its worst year, as {design.expected_failures:.1f} satellites are "
        f"expected to fail. In one history in ten it is under {design.worst_year_p10:.1%}."
    )


def _beside_existing(name: str, design: DesignSummary, summary: Summary) -> Iterator[str]:
    if summary.in_orbit and (matched := design.matched_in_orbit) is not None:
        yield f"{name}: {matched_in_words(matched, summary.in_orbit)}"
    if not design.satellites:
        why = (
            "what is in orbit already meets the requirement"
            if design.meets_requirement
            else "every slot is filled"
        )
        yield f"{name} launches nothing, for {why}."
    elif alone := design.existing_alone:
        needless = " The requirement is met without it." if summary.already_met else ""
        yield (
            f"{name} raises the mean availability from {alone.availability:.2%}, with only what is "
            f"in orbit already, to {design.dense.availability:.2%}.{needless}"
        )


def _cells(design: DesignSummary, summary: Summary) -> dict[str, str]:
    """By heading. Over a life, the worst site and the altitude replace the competition's figures."""
    for_life, approach = summary.judged_on == "life", design.closest_approach_km
    cells = {
        "verdict": "valid" if design.valid else "INVALID",
        "requirement": "met" if design.meets_requirement else "MISSED",
        **({} if for_life else {"score": f"{design.score:g}/{design.full_score:g}"}),
        "cost": f"{design.cost:.2f} {summary.cost_unit or ''}".rstrip(),
        **({"life-cycle cost": f"{design.life_cycle_cost:.2f}"} if summary.failures else {}),
        "satellites": str(design.satellites),
        "launches": str(len(design.launches)),
    }
    if for_life:
        cells["altitude"] = f"{design.altitude_km:.0f} km" if design.satellites else "-"
        cells["worst site"] = (
            f"{design.worst_site_availability:.2%} ± {100.0 * design.availability_error:.2f}"
        )
    else:
        cells["dense availability"] = f"{design.dense.availability:.4%}"
    if any(each.goal == "service" for each in summary.designs.values()):
        cells["by weight"] = f"{design.weighted_availability:.2%}"
    return cells | {"closest approach": "-" if approach is None else f"{approach:.1f} km"}
