"""What a user feels of a design: the sky that a site has, its errors in metres, and the time to converge."""

import math
from collections.abc import Iterator

import numpy as np

from piggynav.coverage.errors import AXES, SUMMARY
from piggynav.formats.stored.measures import ColdStart, ErrorsRecord
from piggynav.formats.stored.results import DesignResults
from piggynav.mission import measurement as model
from piggynav.mission.metric import EPOCH_STEP, ErrorLimit
from piggynav.report import wording
from piggynav.report.blocks import Block, Column, Heading, Table
from piggynav.report.case import Case
from piggynav.report.drawing.errors import cold_start_plot, spread_plot
from piggynav.report.drawing.site_maps import error_map
from piggynav.report.drawing.sky import sky_plot

_TITLES = {"accuracy": "Accuracy", "doppler": "Positioning by Doppler", "convergence": "Convergence of PPP"}
_P95 = list(SUMMARY).index("p95")


def error_blocks(case: Case, design: DesignResults) -> Iterator[Block]:
    metric, errors, name = case.service.metric, design.survey.errors, design.name
    if case.sites.skylines or case.service.measurement.beam or errors:
        yield sky_plot(case, design)
    if not errors:
        return
    for k, limit in enumerate(metric.errors):
        axis = _asked_axis(limit)
        yield Heading(f"{limit.kind}:{name}", _TITLES[limit.kind])
        yield f"{_assumptions(case, limit)} It is a covariance analysis, and no promise about a receiver."
        yield error_map(case, name, limit, AXES[axis], errors.by_site[k, axis, :, _P95])
        yield spread_plot(case, name, limit, errors.percentile, errors.spread[:, k])
        if design.survey.cold_start and limit is metric.errors[-1]:
            yield cold_start_plot(case, name, limit, design.survey.cold_start)
        yield _table(case, name, limit, errors.by_site[k])


def error_findings(case: Case) -> Iterator[tuple[str, str]]:
    survey, limits = case.lead.survey, case.service.metric.errors
    for k, limit in enumerate(limits if survey.errors else ()):
        assert survey.errors
        text = _in_words(case, limit, survey.errors, k)
        if survey.cold_start and limit is limits[-1]:
            text += _convergence_in_words(case, limit, survey.cold_start)
        yield _TITLES[limit.kind], text


def _asked_axis(limit: ErrorLimit) -> int:
    return 0 if limit.horizontal < math.inf else 1


def _in_words(case: Case, limit: ErrorLimit, errors: ErrorsRecord, k: int) -> str:
    axis = _asked_axis(limit)
    p95, median = errors.by_site[k, axis, :, _P95], errors.spread[0, k, axis, errors.percentile == 50.0][0]
    return (
        f"With every satellite working, the median {AXES[axis]} error {wording.way_to_fix(limit)} is "
        f"{wording.metres(median)}. The 95th percentile at the worst site, "
        f"{case.site_names[np.argmax(p95)]}, is "
        f"{wording.metres(p95.max())}."
    )


def time_to_reach(bound: float, times: np.ndarray, errors: np.ndarray) -> float:
    """When falling errors first come to the bound, between two times by their logarithms; inf if never."""
    if not (errors <= bound).any():
        return math.inf
    first = int(np.argmax(errors <= bound))
    if not first or errors[first - 1] == math.inf:
        return float(times[first])
    return float(np.interp(math.log(bound), np.log(errors[[first, first - 1]]), times[[first, first - 1]]))


def _convergence_in_words(case: Case, limit: ErrorLimit, start: ColdStart) -> str:
    axis = _asked_axis(limit)
    bound = getattr(limit, AXES[axis])
    ours, *alone = (time_to_reach(bound, start.time, errors[axis, :, _P95]) for errors in start.error)

    def taking(seconds: float) -> str:
        return (
            wording.duration(round(seconds))
            if seconds < math.inf
            else f"over {wording.duration(start.time[-1])}"
        )

    text = f" In 95% of cold starts it takes at most {taking(ours)} to reach {bound:g} m"
    if not alone or not np.isfinite(start.error[1]).any():
        return f"{text}."
    ratio = f", which is {alone[0] / ours:.1f} times as long" if ours > 0.0 and alone[0] < math.inf else ""
    return f"{text}, and {taking(alone[0])} with the {case.already} alone{ratio}."


def _assumptions(case: Case, limit: ErrorLimit) -> str:
    measurement, step = case.service.measurement, EPOCH_STEP[limit.kind]
    signals = {"ours": measurement.signal} | {each.name: each.signal(measurement) for each in case.systems}
    if limit.kind == "doppler":
        return (
            f"A receiver at rest takes a range rate from each of ours in view every {step:g} s, with "
            f"{measurement.signal.range_rate:g} m/s of white noise. It solves for its position and "
            "one constant "
            "clock drift. The orbits are taken to be exact."
        )
    if limit.kind == "convergence":
        precise = wording.listed([f"{x.precise_orbit_clock:g} m for {name}" for name, x in signals.items()])
        return (
            f"A receiver at rest takes ionosphere-free code and phase every {step:g} s, with "
            f"{model.CODE_NOISE:g} m "
            f"and {model.PHASE_NOISE:g} m of noise at the zenith. The corrected orbits and clocks add "
            f"{precise}, "
            "new at each epoch. It solves for its position, its clock at each epoch, the wet delay, "
            "the biases "
            "between systems, and a float ambiguity for each pass. The time to converge depends "
            "strongly on that "
            "step, and its ratio with and without ours hardly does."
        )
    if (constant := measurement.signal.range_error) is not None:
        return f"Every range has an error of {constant:g} m, at any elevation. The fix is by least squares."
    broadcast = wording.listed([f"{x.orbit_clock:g} m for {name}" for name, x in signals.items()])
    return (
        "The fix is by weighted least squares, from two frequencies. The errors of the troposphere, "
        "multipath and "
        f"noise grow towards the horizon as in aviation's model, and the orbits and clocks add {broadcast}. "
        "Multipath in a street is worse than that model has it."
    )


def _table(case: Case, name: str, limit: ErrorLimit, by_site: np.ndarray) -> Table:
    """`by_site` is [axis, site, summary]."""
    columns = [Column("site", "Site")] + [
        Column(f"{axis}_{key}_m", f"{axis.capitalize()}, {heading}", wording.metres)
        for axis in AXES
        for key, heading in zip(SUMMARY, ("median", "95%"), strict=True)
    ]
    order = np.argsort(-by_site[_asked_axis(limit), :, _P95], kind="stable")
    known = np.where(np.isfinite(by_site), by_site, np.nan)
    rows = [[case.site_names[row], *known[:, row].ravel()] for row in order]
    caption = (
        f"Root-mean-square errors {wording.way_to_fix(limit)}, over the service. The worst come first, "
        "and a dash is no fix."
    )
    return Table(
        f"{name}/{limit.kind}_by_site", "Errors site by site", caption, columns, rows, 24, len(rows) > 12
    )
