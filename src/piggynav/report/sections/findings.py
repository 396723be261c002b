"""What a decision on the answer should weigh, a point at a time."""

from collections.abc import Iterator

import numpy as np

from piggynav.coverage.existing import age_in_words
from piggynav.formats.stored.measures import OverTheLife
from piggynav.orbits.time import to_times
from piggynav.report import wording
from piggynav.report.case import Case
from piggynav.report.radiation import proton_flux
from piggynav.report.samples import Samples
from piggynav.report.sections.errors import error_findings
from piggynav.report.sections.failures import failure_findings
from piggynav.report.sections.money import money_findings, sooner_in_words
from piggynav.verification.standing import matched_in_words

_REFERENCE_ALTITUDE_KM = 550.0  # where most small satellites fly
_NOISE = 0.003  # of an availability that is counted over one month
_PLACES = 16  # in half an ellipse
_Point = tuple[str, str]


def findings(case: Case, samples: Samples) -> Iterator[_Point]:
    yield from _against_published(case)
    yield from _existing(case)
    yield from error_findings(case)
    life = case.lead.survey.life
    yield from money_findings(case)
    yield from failure_findings(case)
    yield (
        ("If none failed" if case.failures else "Over the life", _over_life(case, life))
        if life
        else _between(case)
    )
    yield from _accuracy(case, samples)
    yield from _best_service(case)
    if not case.lead.outcome.satellites:
        return
    yield from _beginning(case)
    yield from _launch_risk(case)
    yield _one_lost(case)
    if not case.for_life and (approach := case.lead.outcome.closest_approach_km) is not None:
        yield (
            "Closest approach",
            f"In {case.life} of service, two satellites come within {wording.distance(approach)}.",
        )
    if passing := case.lead.passing:
        yield (
            "On the way up",
            f"Satellites {passing.first} and {passing.second} pass within "
            f"{wording.distance(passing.distance)} on {wording.day(to_times(passing.epoch))}, the closest of "
            "ours during deployment. No plan is changed for that, so operations must screen each climb.",
        )
    yield from _fuel(case)
    if case.for_life:
        yield _radiation(case)
    yield from _coming_down(case)


def _coming_down(case: Case) -> Iterator[_Point]:
    summary, mission = case.lead.outcome, case.flight.mission
    if summary.decay_years is None:
        return
    text = f"Left in its slot, a satellite stays up for {_years(summary.decay_years)}."
    if mission.disposal_altitude is not None:
        text = (
            f"After disposal to {mission.disposal_altitude:,.0f} km, a satellite stays up for "
            f"{_years(summary.decay_years)}. One that dies in its slot stays for "
            f"{_years(summary.decay_years_if_dead)}."
        )
    if summary.expected_stranded:
        text += f" About {wording.count(round(summary.expected_stranded), 'satellite')} would be stranded so."
    yield (
        "Coming down",
        f"{text} The times are for a mean sun, and a quiet one can make them several times as long.",
    )


def _years(years: float | None) -> str:
    if years is None or years > 1e4:
        return "more than 10,000 years"
    return f"about {float(f'{years:.2g}'):,g} years" if years >= 1.5 else f"about {365.25 * years:.0f} days"


def _against_published(case: Case) -> Iterator[_Point]:
    summary = case.lead.outcome
    rivals = [x for x in case.report.published if x.score is None or x.score <= summary.score]
    if rivals and summary.valid:
        rival = min(rivals, key=lambda x: x.cost)
        saving = 1.0 - summary.cost / rival.cost
        gap = f"{abs(saving):.1%} {'less' if saving > 0.0 else 'more'} than"
        source = f" ({rival.source})" if rival.source else ""
        yield (
            "Against published results",
            f"It costs {gap if abs(saving) > 1e-9 else 'the same as'} the cheapest, which is "
            f"{case.money(rival.cost)} for {wording.count(rival.satellites, 'satellite')}{source}.",
        )


def _existing(case: Case) -> Iterator[_Point]:
    if not case.lead.survey.alone:
        return
    alone = case.lead.survey.alone.availability_without.mean()
    if case.lead.outcome.satellites:
        working = ", if none fails" if case.failures else ""
        needless = " The requirement is met without them." if case.results.outcome.already_met else ""
        yield (
            "What it adds",
            f"The {case.already} alone serve the sites {wording.percent(alone)} of the time. With these "
            f"satellites it is {wording.percent(case.lead.outcome.dense.availability)}{working}.{needless}"
            + _old_elements(case, alone),
        )
    if case.flying:
        matched = case.lead.outcome.matched_in_orbit
        fate = "fail like the rest" if case.failures else "last the whole life"
        matching = "" if matched is None else f" In this design, {matched_in_words(matched, case.flying)}"
        yield (
            "In orbit already",
            f"Our {wording.count(case.flying, 'satellite')} in orbit count in every figure, and cost "
            f"nothing. They are taken to {fate}.{matching}",
        )
    if not case.systems:
        return
    ages = [f"For {each.name}, {age_in_words(each.epoch, case.service.start)}." for each in case.systems]
    held = (
        " Each satellite is held in its slot from then on." if case.results.outcome.existing_in_slots else ""
    )
    yield "Existing systems", " ".join(ages) + held + _clocks(case)


def _old_elements(case: Case, alone: float) -> str:
    if not (then := case.lead.survey.at_their_date):
        return ""
    fresh = then.availability_at_their_date.mean()
    if abs(fresh - alone) < _NOISE:
        return ""
    low, high = sorted(100.0 * (case.lead.outcome.dense.availability - x) for x in (fresh, alone))
    return (
        f" At the date of their elements they give {wording.percent(fresh)} alone, so the gain could be from "
        f"{low:z.1f} to {high:z.1f} points. Newer elements would settle it."
    )


def _clocks(case: Case) -> str:
    clocks = case.service.measurement.clocks
    if clocks == "shared":
        return " They keep our time, so a receiver solves for one clock."
    if clocks != "separate":
        return f" Ours keep the time of {clocks}, so a receiver solves for one clock for the two."
    if not case.service.metric.needs_fix:
        return ""
    return (
        " Ours have a clock of their own, so one alone in view adds nothing: its range only solves "
        "for that clock. "
        "With requirement.clocks they can keep another system's time."
    )


def _accuracy(case: Case, samples: Samples) -> Iterator[_Point]:
    if error := case.range_error:
        worst = int(np.argmax(samples.p95))
        median, p95 = (
            wording.metres(error * value)
            for value in (np.sort(samples.median)[len(samples.median) // 2], samples.p95[worst])
        )
        yield (
            "Accuracy",
            f"With a range error of {error:g} m, {case.dop} gives a median error of {median} at a typical "
            f"site. The 95th percentile at the worst site, {case.site_names[worst]}, is {p95}.",
        )


def _best_service(case: Case) -> Iterator[_Point]:
    for design in case.ranked[1:]:
        if (x := design.outcome).goal == "service" and x.valid:
            yield (
                f"Design “{design.name}”",
                f"The best service found for {wording.count(x.satellites, 'satellite')} is "
                f"{wording.percent(x.weighted_availability)}, averaged over the sites by weight, at a "
                f"cost of {case.money(x.cost)}.",
            )


def _beginning(case: Case) -> Iterator[_Point]:
    if (rollout := case.lead.growth) is None:
        return
    dates, shares, counts = to_times(rollout.date), rollout.availability, rollout.satellites
    text = f"Every satellite is in its slot by {wording.day(dates[np.argmax(counts == counts[-1])])}."
    half = int(np.argmax(shares >= 0.5 * (shares[0] + shares[-1])))
    if 0 < counts[half] < counts[-1]:
        text = (
            f"On {wording.day(dates[half])}, {counts[half]:,} in their slots give "
            f"{wording.percent(shares[half])} availability, which is at least half of the way to the final "
            f"{wording.percent(shares[-1])}. {text}"
        )
    met = rollout.worst_site_availability >= case.service.availability
    if not case.failures and met[-1] and counts[first := int(np.argmax(met))] < counts[-1] and first:
        text += f" The requirement is first met on {wording.day(dates[first])}."
    yield "When service begins", text + sooner_in_words(case)


def _launch_risk(case: Case) -> Iterator[_Point]:
    if (risk := case.lead.risks) is None:
        return
    names, slack, left, costs = (
        risk.launch_id,
        risk.slack_days,
        risk.availability_without,
        risk.cost_to_replace,
    )
    lost, harmful = names[np.isnan(costs)].tolist(), names[left <= left.min() + 1e-9].tolist()
    text = (
        f"{wording.least_slack(names, slack)}. Losing launch "
        f"{wording.listed(harmful).replace(' and ', ' or ')} "
        f"would leave the least availability, {wording.percent(left.min())}. "
    )
    if not lost:
        text += f"Any one could be replaced in time, for at most {case.money(costs.max())}."
    else:
        which = "any of them" if len(lost) == len(names) > 1 else wording.listed(lost)
        text += f"Nothing that flies later could replace {which} in time."
    yield "If a launch slips or fails", text


def _over_life(case: Case, life: OverTheLife) -> str:
    stored, dense = case.lead.survey, case.lead.outcome.dense
    counted = f"At {stored.times:,} times spread over {case.life}, which no search saw,"
    if dense.availability == 1.0:
        text = f"{counted} no site ever loses service."
    else:
        error = wording.points(life.availability_error[np.argmin(stored.availability)])
        text = (
            f"{counted} the sites have service {wording.percent(dense.availability)} of the time. The "
            f"worst is {dense.worst_site}, with {wording.percent(dense.worst_site_availability)} ± "
            f"{error}."
        )
    outage = dense.longest_outage_s
    return f"{text} The longest outage found is {wording.duration(outage)}." if outage else text


def _between(case: Case) -> _Point:
    dense = case.lead.outcome.dense
    grid = f"Checked every {case.service.sampling.dense_step:g} s for {case.life}"
    if dense.availability == 1.0:
        return "Between the samples", f"{grid}, no site ever loses service."
    return (
        "Between the samples",
        f"{grid}, the sites have service {wording.percent(dense.availability)} of the time. The "
        f"worst is {dense.worst_site}, with {wording.percent(dense.worst_site_availability)}, "
        f"and the longest outage anywhere is {wording.duration(dense.longest_outage_s)}.{_gapless(case)}",
    )


def _gapless(case: Case) -> str:
    whole = [x for x in case.ranked if x.outcome.valid and x.outcome.dense.availability == 1.0]
    if not whole:
        return ""
    cheapest = min(whole, key=lambda x: x.outcome.cost)
    cost = case.money(cheapest.outcome.cost)
    return f" The cheapest design with no outage is “{cheapest.name}”, at {cost}."


def _one_lost(case: Case) -> _Point:
    lost = case.lead.outcome.dense_one_lost
    effect = "causes no outage"
    if lost.availability < 1.0:
        effect = (
            f"leaves {wording.percent(lost.availability)} availability, "
            f"{wording.percent(lost.worst_site_availability)} at the worst site, and outages of up to "
            f"{wording.duration(lost.longest_outage_s)}"
        )
    return "If a satellite fails", f"Losing the one that matters most, number {lost.satellite}, {effect}."


def _fuel(case: Case) -> Iterator[_Point]:
    on_board, largest = 1e3 * case.flight.spacecraft.delta_v, case.lead.outcome.largest_delta_v_m_s
    if case.flight.has_upkeep:
        tightest = max(case.lead.plan.budgets, key=lambda budget: budget.total)
        yield (
            "Fuel",
            f"The tightest budget takes {1e3 * tightest.total:,.1f} m/s of the {on_board:,.1f} m/s on board: "
            f"{tightest.in_words()}.",
        )
    elif largest is not None:
        yield (
            "Fuel",
            f"The hardest transfer takes {largest:,.1f} m/s of the {on_board:,.1f} m/s on board. What is "
            "left must also cover drag, station-keeping and disposal, for which this study budgets nothing.",
        )


def _radiation(case: Case) -> _Point:
    """Of the shell that gets most. An ellipse is averaged over the circles of its altitudes, in time."""
    design, anomalies = case.lead.record, np.linspace(0.0, np.pi, _PLACES)
    found = []
    for a, e, inclination in zip(design.shell_a, design.shell_e, design.shell_inclination, strict=True):
        radii = np.unique(a * (1.0 - e * np.cos(anomalies)))
        altitudes, degrees = radii - case.flight.earth.radius, np.degrees(inclination)
        found.append(
            (
                np.average([proton_flux(each, degrees) for each in altitudes], weights=radii),
                degrees,
                *altitudes[[0, -1]],
            )
        )
    flux, degrees, lowest, highest = max(found)
    reference = proton_flux(_REFERENCE_ALTITUDE_KM, degrees)
    ratio = (
        f", so {flux / reference:,.{1 if flux < 10.0 * reference else 0}f} times as much"
        if reference >= 1.0
        else ""
    )
    altitude = f"{lowest:,.0f}" + (f" to {highest:,.0f}" if highest > lowest else "")
    return (
        "Radiation",
        f"At {altitude} km and {degrees:.0f}°, the mean flux of protons above 30 MeV is {flux:,.0f} "
        f"/cm²/s, against {reference:,.0f} at {_REFERENCE_ALTITUDE_KM:g} km{ratio}. "
        "That is flux by AP8-MIN, not dose.",
    )
