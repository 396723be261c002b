"""The opening of the page: the answer, and what a decision on it should weigh."""

from collections.abc import Iterator

import numpy as np

from piggynav.formats.stored.results import DesignResults
from piggynav.formats.stored.summary import DesignSummary
from piggynav.orbits.time import DAY
from piggynav.report import wording
from piggynav.report.blocks import Block, Notice, Plot, Points, Section, Tile, Tiles
from piggynav.report.case import Case
from piggynav.report.drawing.site_maps import availability_map, dop_map
from piggynav.report.samples import Samples
from piggynav.report.sections.assumptions import left_unstated, turned_off
from piggynav.report.sections.findings import findings
from piggynav.report.sections.trades import cheapest_in_words

_CONJUNCTION_KM = 5.0  # operators screen for approaches of about this


def answer_section(case: Case) -> Section:
    design, samples = case.lead, Samples.of(case, case.lead)
    told = list(notices(case, design, samples))
    blocks: list[Block] = [
        *(each for each in told if each.grave),
        _basis(case),
        *_cheapest_case(case),
        tiles(case, design, samples),
        *(each for each in told if not each.grave),
        *turned_off(case),
    ]
    if case.synthetic:
        blocks.append(
            Notice(f"The {case.synthetic} are synthetic: made-up data. Plan no real mission on them.")
        )
    blocks += [
        Points(list(findings(case, samples))),
        _standing(case),
        *left_unstated(case),
        coverage_map(case, design, samples),
    ]
    return Section("answer", "The answer", blocks, _headline(case, samples))


def _basis(case: Case) -> Block:
    """What the verdict assumes."""
    if not case.flight.real:
        approach = case.lead.outcome.closest_approach_km
        near = (
            f" Two of its satellites come within {wording.distance(approach)}."
            if approach is not None
            else ""
        )
        return Notice(
            "This design is for the competition's game, and could not be flown as it stands. That "
            "game reads mean "
            "elements as true ones, lets no satellite fail, and by itself keeps no fuel back and no distance "
            f"between satellites.{near} {requirement(case)}"
        )
    failures, losses = case.failures, "no satellite fails"
    if failures and failures.percent_a_year:
        replaced = (
            f"each is replaced in {failures.delay / DAY:g} days"
            if failures.delay < np.inf
            else "none is replaced from the ground"
        )
        losses = f"{failures.percent_a_year:g}% of the satellites fail each year, that {replaced}"
    sky = "only the stated skylines hide" if case.sites.skylines else "no building or hill hides"
    return (
        f"{requirement(case)} That assumes that {losses}, that every launch flies on its date, and that "
        f"{sky} the sky."
    )


def _cheapest_case(case: Case) -> Iterator[str]:
    if (trades := case.results.trades) is not None:
        yield cheapest_in_words(case, trades)


def coverage_map(case: Case, design: DesignResults, samples: Samples) -> Plot:
    if case.for_life or not (case.service.metric.limits_dop and case.service.metric.is_geometric):
        return availability_map(case, design)
    return dop_map(case, design, samples)


def _headline(case: Case, samples: Samples) -> str:
    design, summary = case.lead, case.lead.outcome
    if not summary.valid:
        return "No design is valid."
    served = summary.sites_served
    spares = f" ({summary.spares:,} of them spare)" if summary.spares else ""
    ours = f"{wording.count(summary.satellites, 'satellite')}{spares} on {wording.rides(summary)}"
    cost, life = case.money(summary.cost), f" for {case.life}" if case.for_life else ""
    verdict = f"The requirement is {'met' if summary.meets_requirement else 'missed'}. "
    if not summary.satellites:
        return f"{verdict}Nothing is launched. The {case.already} alone serve {_sites(case, served)}{life}."
    if summary.goal == "service":
        share = wording.percent(summary.weighted_availability)
        return (
            f"{verdict}{ours} give {share} availability, averaged over the sites by weight, at a cost of "
            f"{cost}."
        )
    if not design.survey.alone or (case.failures and case.flying):
        beside = f", with the {case.flying:,} in orbit," if case.flying else ""
        return f"{verdict}{ours}{beside} serve {_sites(case, served)}{life}, at a cost of {cost}."
    without = design.survey.alone.availability_without
    if case.for_life:
        before = int(case.served(design, without).sum())
    else:
        before = int(Samples.of(case, design, "_without").served.sum())
    alone = wording.percent(without.mean())
    gain = f"raise availability from {alone} to {wording.percent(summary.dense.availability)}"
    if alone == wording.percent(summary.dense.availability):
        gain = f"add nothing to an availability of {alone}"
    return (
        f"{verdict}{ours} {gain}{life}, at a cost of {cost}. The {case.already} alone serve "
        f"{_sites(case, before)}, and these add {served - before or 'none'}."
    )


def _sites(case: Case, served: int) -> str:
    sites = len(case.site_names)
    if served < sites:
        return f"{served:,} of the {wording.count(sites, 'site')}"
    return {1: "the site", 2: "both sites"}.get(sites, f"all {sites:,} sites")


def tiles(case: Case, design: DesignResults, samples: Samples) -> Tiles:
    summary, budget = design.outcome, case.results.settings["costs"]["budget"]
    limit = "no budget" if budget is None else f"budget {case.money(budget)}"
    if summary.life_cycle_cost > summary.cost:
        limit = f"{wording.cost(summary.life_cycle_cost)} with replacements; {limit}"
    over = budget is not None and summary.cost > budget
    cost = Tile("cost", case.cost_label(), wording.cost(summary.cost), limit, over)
    merits = _life_tiles(case, summary) if case.for_life else _competition_tiles(case, summary, samples)
    if not summary.satellites:
        return Tiles([cost, Tile("satellites", "Satellites", "0", "nothing to launch"), merits[0]])
    kinds = f"{summary.dedicated:,} of them dedicated" if summary.dedicated else "all piggyback"
    kinds = kinds if summary.piggybacks else "all dedicated"
    shape = f"{summary.radius_km - case.flight.earth.radius:,.0f} km up, at {summary.inclination_deg:.1f}°"
    if len(tilts := np.degrees(design.record.shell_inclination)) > 1:
        shape = f"{len(tilts)} shells, at {tilts.min():.0f}° to {tilts.max():.0f}°"
    return Tiles(
        [
            cost,
            Tile("satellites", "Satellites", f"{summary.satellites:,}", shape),
            Tile("launches", "Launches", f"{summary.piggybacks + summary.dedicated:,}", kinds),
            *merits,
        ]
    )


def _competition_tiles(case: Case, summary: DesignSummary, samples: Samples) -> list[Tile]:
    wanted, margin, over = case.service.metric, summary.least_fuel_margin_kg, not samples.served.all()
    share = f", {100.0 * case.service.availability:g}% of the time" if case.service.availability < 1.0 else ""
    worst = Tile(
        "max_gdop",
        f"Worst {case.dop}",
        wording.dop(summary.max_gdop),
        f"limit {wanted.limit:g}{share}",
        over,
    )
    if not wanted.is_geometric:
        passing = wording.percent(1.0 - samples.failures.max() / len(samples.times))
        worst = Tile(
            "availability", "Worst site", passing, f"needs {100.0 * case.service.availability:g}%", over
        )
    elif not wanted.limits_dop:
        worst = Tile(
            "in_view",
            "Fewest in view",
            str(samples.fewest_in_view.min()),
            f"needs {wanted.in_view}{share}",
            over,
        )
    fuel = f"of {case.flight.spacecraft.fuel:g} kg loaded"
    return [
        Tile(
            "score",
            "Score",
            wording.amount(summary.score),
            f"of {wording.amount(summary.full_score)}",
            over,
        ),
        worst,
        Tile("fuel_margin", "Least fuel margin", wording.mass(margin), fuel, margin is None or margin < 0.0),
    ]


def _life_tiles(case: Case, summary: DesignSummary) -> list[Tile]:
    mission, approach, spare = (
        case.flight.mission,
        summary.closest_approach_km,
        summary.least_spare_delta_v_m_s,
    )
    error, required = wording.points(summary.availability_error), summary.required_availability
    needed = f"± {error}{' in its worst year' * bool(case.failures)}; needs {100.0 * required:g}%"
    least = f"at least {mission.min_separation:g} km" if mission.min_separation else "no least is set"
    beyond = f"beyond a {100.0 * mission.margin:g}% margin" if mission.margin else "with no margin set"
    return [
        Tile(
            "availability",
            "Worst site",
            wording.percent(summary.worst_site_availability),
            needed,
            not summary.meets_requirement,
        ),
        Tile(
            "closest_approach",
            "Closest approach",
            wording.distance(approach),
            least,
            approach is not None and approach < max(mission.min_separation - 1e-3, _CONJUNCTION_KM),
        ),
        Tile(
            "spare_delta_v",
            "Least spare Δv",
            "unknown" if spare is None else f"{spare:z,.0f}\u00a0m/s",
            beyond,
            spare is None or spare < -0.01,
        ),
    ]


def notices(case: Case, design: DesignResults, samples: Samples) -> Iterator[Notice]:
    summary = design.outcome
    if miss := summary.miss:
        yield Notice(f"Design “{design.name}” {miss}", grave=True)
    if faults := summary.faults:
        text = f"Design “{design.name}” is invalid, and cannot be flown as it stands. The verifier found:"
        more = [f"and {len(faults) - 5:,} more, in {design.name}/verdict.json"] if len(faults) > 5 else []
        yield Notice(text, [*faults[:5], *more], grave=True)
    if perfect := case.results.outcome.if_satellites_fail(summary):
        yield Notice(perfect)
    if unknown := sum(not x.node_known for x in {*design.plan.launches()[0], *design.plan.spare_rides}):
        yield Notice(
            f"The node of {wording.count(unknown, 'launch')} is not yet known. The rides and the cost hold "
            "for any node, but the dates of the burns hold only for the one assumed."
        )
    missed = [case.site_names[row] for row in samples.worst_first if not samples.served[row]]
    if missed and not case.for_life:
        yield Notice(
            f"Design “{design.name}” misses the full score. Not served: {wording.listed(missed)}. "
            "The failing times are listed with the design's coverage.",
            grave=True,
        )


def requirement(case: Case) -> str:
    wanted = case.service.metric
    always, share = case.service.availability == 1.0, f"{100.0 * case.service.availability:g}% of the"
    when = "at every sampled time" if always else f"at {share} sampled times"
    if case.for_life or case.results.outcome.judged_on == "continuous":
        when = f"{'all the' if always else f'for {share}'} time, over {case.life}"
    if case.failures:
        when += ", in every year and on average over the ways in which satellites can fail"
    return f"A site is served if it has {wording.asked(wanted)} {when}."


def _standing(case: Case) -> str:
    design, count = case.lead, len(case.ranked)
    summary = design.outcome
    if not summary.valid:
        rank = f"These figures are those of “{design.name}”, which comes closest."
    elif count == 1:
        rank = f"This is the study's one design, “{design.name}”."
    else:
        meets = summary.meets_requirement
        merit = "cheapest valid one that meets the requirement" if meets else "valid one that serves most"
        rank = f"Of the {count} designs studied, “{design.name}” is the {merit}."
    checked = " A separate verifier flew every transfer again, and found no rule broken."
    text = f"{rank}{checked if summary.valid and summary.satellites else ''}"
    if not case.service.metric.limits_dop:
        return text
    return (
        f"{text} {case.dop} is the factor by which the satellites' geometry magnifies ranging errors, so "
        "lower is better."
    )
