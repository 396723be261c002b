"""The evidence for one design: its shape, its coverage and its deployment."""

from piggynav.report import wording
from piggynav.report.blocks import Block, Heading, Section
from piggynav.report.case import Case
from piggynav.report.drawing.by_site import accuracy_plot, augmentation_plot, in_view_plot, outages_plot
from piggynav.report.drawing.constellation import constellation_plot
from piggynav.report.drawing.convergence import convergence_plot
from piggynav.report.drawing.dop_in_time import cube_plot, series_plot
from piggynav.report.drawing.fuel import burns_plot, fuel_plot
from piggynav.report.drawing.life import budget_plot, years_plot
from piggynav.report.drawing.rides import planes_plot, scheme_plot
from piggynav.report.drawing.service import service_plot
from piggynav.report.drawing.spirals import spirals_plot, thrust_plot
from piggynav.report.drawing.transfer import transfer_plot
from piggynav.report.fleet import Fleet
from piggynav.report.samples import Samples
from piggynav.report.sections.answer import coverage_map, notices, tiles
from piggynav.report.sections.coverage import failures_table, sites_table
from piggynav.report.sections.deployment import (
    launches_table,
    satellites_table,
    spirals_table,
    transfer_table,
)
from piggynav.report.sections.errors import error_blocks
from piggynav.report.sections.failures import failure_blocks
from piggynav.report.sections.life import budget_tables, years_table
from piggynav.report.sections.money import money_blocks
from piggynav.report.sections.parameters import parameters_table
from piggynav.report.sections.programme import programme_blocks
from piggynav.report.sections.shells import shells_table


def design_section(case: Case, name: str) -> Section:
    """The tiles and the map of the leading design are in the answer."""
    design = case.results.designs[name]
    summary, leads = design.outcome, design is case.lead
    samples = Samples.of(case, design)
    without = Samples.of(case, design, "_without") if design.survey.alone else None

    blocks: list[Block] = [] if leads else [*notices(case, design, samples), tiles(case, design, samples)]
    if not summary.satellites:
        blocks += [
            *([] if leads else [coverage_map(case, design, samples)]),
            sites_table(case, design, samples, without),
            *error_blocks(case, design),
            *failure_blocks(case, design),
            *money_blocks(case, design),
        ]
        return Section(f"design:{name}", f"Design “{name}”", blocks, "It launches nothing.", folded=True)
    fleet = Fleet.of(design, case.flight)
    blocks += [Heading(f"shape:{name}", "The constellation"), constellation_plot(case, fleet)]
    has_shells = summary.method == "best" or summary.pattern == "listed"
    blocks.append((shells_table if has_shells else parameters_table)(case, design, fleet))
    if (sizes := design.record.sizes) and design.survey.sizes and summary.goal == "service":
        blocks.append(service_plot(case, design, sizes, design.survey.sizes))
    elif sizes and not design.options:
        blocks.append(convergence_plot(case, design, sizes))

    blocks.append(Heading(f"coverage:{name}", "Coverage"))
    if not leads:
        blocks.append(coverage_map(case, design, samples))
    if without and (alone := design.survey.alone):
        blocks.append(augmentation_plot(case, design, alone, samples, without))
    if (life := design.survey.life) and len(life.year_times) > 1 and not case.failures:
        blocks += [years_plot(case, design, life), years_table(case, design, life)]
    by_site: list[Block] = [outages_plot(case, design), sites_table(case, design, samples, without)]
    by_site += [accuracy_plot(case, name, samples)] if case.range_error else []
    wanted = case.service.metric
    sampled: list[Block] = [in_view_plot(case, name, samples)] if wanted.in_view else []
    sampled += [cube_plot(case, name, samples)] if wanted.limits_dop else []
    if samples.failures.any() and not case.for_life:
        sampled.append(failures_table(case, name, samples))
    sampled += [series_plot(case, name, samples, without)] if wanted.limits_dop else []
    blocks += [*by_site, *sampled] if case.for_life else [*sampled, *by_site]

    blocks += [*error_blocks(case, design), *failure_blocks(case, design)]
    blocks += [Heading(f"launches:{name}", "Launches"), launches_table(case, fleet)]
    blocks += [planes_plot(case, fleet), scheme_plot(case, fleet), *programme_blocks(case, design, fleet)]
    blocks += money_blocks(case, design)
    blocks.append(Heading(f"transfers:{name}", "Fuel and transfers"))
    if case.flight.has_upkeep:
        blocks += [budget_plot(case, fleet), *budget_tables(case, fleet)]
    else:
        blocks.append(fuel_plot(case, fleet))
    if case.flight.spacecraft.planner:
        blocks += [thrust_plot(case, fleet), spirals_plot(case, fleet), spirals_table(case, fleet)]
    else:
        blocks += [burns_plot(case, fleet), transfer_plot(case, fleet), transfer_table(case, fleet)]
    blocks.append(satellites_table(case, fleet))

    miss = "" if summary.meets_requirement else "It misses the requirement. "
    score = "" if case.for_life else f"score {wording.amount(summary.score)}, "
    headline = (
        f"{miss}{wording.count(summary.satellites, 'satellite')} ({wording.pattern(summary.pattern)}) "
        f"on {wording.rides(summary)}, flown by the {wording.planner(summary.planner)} planner. "
        f"Cost {case.money(summary.cost)}, {score}"
        f"{'valid' if summary.valid else 'invalid'}."
    )
    return Section(f"design:{name}", f"Design “{name}”", blocks, headline, folded=True)
