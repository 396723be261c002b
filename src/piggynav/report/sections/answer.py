"""The opening of the page: the answer, and what a decision on it should weigh."""

from collections.abc import Iterator

import numpy as np

from piggynav.formats.stored.results import DesignResults
from piggynav.report import wording
from piggynav.report.blocks import Block, Notice, Points, Section, Tile, Tiles
from piggynav.report.case import Case
from piggynav.report.drawing.site_maps import dop_map
from piggynav.report.samples import Samples


def answer_section(case: Case) -> Section:
    design, samples = case.lead, Samples.of(case, case.lead)
    summary, sites, served = design.summary, len(case.site_names), int(samples.served.sum())
    whom = f"{served:,} of the {sites:,} sites" if served < sites else f"all {sites:,} sites"
    if sites < 3 and served == sites:
        whom = "the site" if sites == 1 else "both sites"
    headline = (
        f"{wording.count(summary['satellites'], 'satellite')} on {wording.rides(summary)} serve {whom}, "
        f"at a cost of {wording.cost(summary['cost'])}."
    )
    blocks: list[Block] = [*notices(case, design, samples), tiles(case, design, samples), _standing(case)]
    if case.synthetic:
        blocks.append(
            Notice(f"The {case.synthetic} are synthetic: made-up data. Plan no real mission on them.")
        )
    blocks += [Points(list(_findings(case))), dop_map(case, design, samples)]
    return Section("answer", "The answer", blocks, headline if summary["valid"] else "No design is valid.")


def tiles(case: Case, design: DesignResults, samples: Samples) -> Tiles:
    summary, budget = design.summary, case.results.settings["costs"]["budget"]
    margin, worst = summary["least_fuel_margin_kg"], summary["max_gdop"]
    kinds = f"{summary['dedicated']:,} of them dedicated" if summary["dedicated"] else "all piggyback"
    kinds = kinds if summary["piggybacks"] else "all dedicated"
    share = f", {100.0 * case.service.availability:g}% of the time" if case.service.availability < 1.0 else ""
    full = f"of {wording.amount(summary['full_score'])}"
    shape = (
        f"{summary['radius_km'] - case.flight.earth.radius:,.0f} km up, at {summary['inclination_deg']:.1f}°"
    )
    if np.ptp(tilts := np.degrees(design.design["inclination"].values)) > 0.5:
        shape = f"inclined {tilts.min():.0f}° to {tilts.max():.0f}°"
    limit, fuel = case.service.limit, f"of {case.flight.spacecraft.fuel:g} kg loaded"
    over = not samples.served.all()
    return Tiles(
        [
            Tile(
                "cost",
                "Cost",
                wording.cost(summary["cost"]),
                f"budget {wording.cost(budget)}",
                summary["cost"] > budget,
            ),
            Tile("satellites", "Satellites", f"{summary['satellites']:,}", shape),
            Tile("launches", "Launches", f"{summary['piggybacks'] + summary['dedicated']:,}", kinds),
            Tile("score", "Score", wording.amount(summary["score"]), full, over),
            Tile("max_gdop", f"Worst {case.dop}", wording.dop(worst), f"limit {limit:g}{share}", over),
            Tile(
                "fuel_margin", "Least fuel margin", wording.mass(margin), fuel, margin is None or margin < 0.0
            ),
        ]
    )


def notices(case: Case, design: DesignResults, samples: Samples) -> Iterator[Notice]:
    summary = design.summary
    if faults := summary["faults"]:
        text = f"Design “{design.name}” is invalid, and cannot be flown as it stands. The verifier found:"
        more = [f"and {len(faults) - 5:,} more, in {design.name}/verdict.json"] if len(faults) > 5 else []
        yield Notice(text, [*faults[:5], *more], grave=True)
    if missed := [case.site_names[row] for row in samples.worst_first if not samples.served[row]]:
        yield Notice(
            f"Design “{design.name}” misses the full score. Not served: {wording.listed(missed)}. "
            "The failing times are listed with the design's coverage.",
            grave=True,
        )


def requirement(case: Case) -> str:
    service = case.service
    share = "every" if service.availability == 1.0 else f"{100.0 * service.availability:g}% of the"
    return (
        f"A site is served if its {case.dop} is at most {service.limit:g} at {share} sampled "
        f"time{'' if service.availability == 1.0 else 's'}."
    )


def _standing(case: Case) -> str:
    design, count = case.lead, len(case.ranked)
    summary = design.summary
    if not summary["valid"]:
        rank = f"These figures are those of “{design.name}”, which comes closest."
    elif count == 1:
        rank = f"This is the study's one design, “{design.name}”."
    else:
        reach = (
            "with the full score" if summary["score"] >= summary["full_score"] else "with the highest score"
        )
        rank = f"Of the {count} designs studied, “{design.name}” is the cheapest valid one {reach}."
    checked = " A separate verifier flew every transfer again, and found no rule broken."
    return (
        f"{rank}{checked if summary['valid'] else ''} {requirement(case)} {case.dop} is the factor by "
        "which the satellites' geometry magnifies ranging errors, so lower is better."
    )


def _findings(case: Case) -> Iterator[tuple[str, str]]:
    summary = case.lead.summary
    dense, lost = summary["dense"], summary["dense_one_lost"]
    rivals = [x for x in case.report.published if x.score is None or x.score <= summary["score"]]
    if rivals and summary["valid"]:
        rival = min(rivals, key=lambda x: x.cost)
        saving = 1.0 - summary["cost"] / rival.cost
        gap = (
            f"{abs(saving):.1%} {'less' if saving > 0.0 else 'more'} than"
            if abs(saving) > 1e-9
            else "the same as"
        )
        source = f" ({rival.source})" if rival.source else ""
        yield (
            "Against published results",
            f"It costs {gap} the cheapest, which is {wording.cost(rival.cost)} "
            f"for {wording.count(rival.satellites, 'satellite')}{source}.",
        )
    if "availability_without" in case.lead.availability:
        alone = float(case.lead.availability["availability_without"].mean())
        yield (
            "What it adds",
            f"The existing systems alone meet the limit {wording.percent(alone)} of the time. "
            f"With these satellites it is {wording.percent(dense['availability'])}.",
        )
    days = case.service.duration / 86400.0
    grid = f"Checked every {case.service.dense_step:g} s for {days:g} day{'' if days == 1.0 else 's'}"
    if dense["availability"] == 1.0:
        yield "Between the samples", f"{grid}, no site ever loses service."
    else:
        yield (
            "Between the samples",
            f"{grid}, the sites have service {wording.percent(dense['availability'])} of the time. The "
            f"worst is {dense['worst_site']}, with {wording.percent(dense['worst_site_availability'])}, "
            "and the longest outage anywhere is "
            f"{wording.duration(dense['longest_outage_s'])}.{_gapless(case)}",
        )
    effect = (
        f"leaves {wording.percent(lost['availability'])} availability, and outages of up to "
        f"{wording.duration(lost['longest_outage_s'])}"
    )
    yield (
        "If a satellite fails",
        f"Losing the one that matters most, number {lost['satellite']}, "
        f"{effect if lost['availability'] < 1.0 else 'causes no outage'}.",
    )
    if summary["largest_delta_v_m_s"] is not None:
        yield (
            "Fuel",
            f"The hardest transfer takes {summary['largest_delta_v_m_s']:,.1f} m/s of the "
            f"{1e3 * case.flight.spacecraft.delta_v:,.1f} m/s on board. What is left must also cover "
            "launch errors, station-keeping and disposal, which this study does not model.",
        )


def _gapless(case: Case) -> str:
    whole = [x for x in case.ranked if x.summary["valid"] and x.summary["dense"]["availability"] == 1.0]
    if not whole:
        return ""
    cheapest = min(whole, key=lambda x: x.summary["cost"])
    return (
        f" The cheapest design with no outage is “{cheapest.name}”, at "
        f"{wording.cost(cheapest.summary['cost'])}."
    )
