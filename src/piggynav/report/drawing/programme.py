"""A design against the calendar: how its service grows, and how far each launch may slip."""

import numpy as np
from matplotlib.patches import Patch

from piggynav.formats.stored.measures import RiskRecord, RolloutRecord
from piggynav.mission.sampling import Basis
from piggynav.orbits.time import to_times
from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    BLUE,
    GREY,
    INK,
    LIGHT_BLUE,
    ORANGE,
    RED,
    date_axis,
    finish,
    key_line,
    key_mark,
    label_rows,
    legend,
    new_figure,
    whole_numbers,
)
from piggynav.report.drawing.painters import drawing
from piggynav.report.fleet import Fleet


@drawing
def rollout_plot(case: Case, fleet: Fleet, rollout: RolloutRecord) -> Plot:
    figure, dates = new_figure(3.9), to_times(rollout.date)
    above, below = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    required = 100.0 * case.service.availability
    dates = np.r_[dates, dates[-1] + (dates[-1] - dates[0]) / 25]  # so that the last step shows
    for shares, colour in ((rollout.worst_site_availability, ORANGE), (rollout.availability, BLUE)):
        above.step(dates, 100.0 * np.r_[shares, shares[-1]], where="post", color=colour, clip_on=False)
    above.set(ylim=(0.0, 104.0), ylabel="Availability (%)")

    launched = np.sort(to_times(np.array([fleet.launches[k].on_orbit(case.flight) for k in fleet.ride])))
    below.step(
        np.r_[dates[0], launched, dates[-1]], np.r_[0 : len(fleet) + 1, len(fleet)], where="post", color=GREY
    )
    below.step(dates, np.r_[rollout.satellites, len(fleet)], where="post", color=INK)
    below.set(xlim=dates[[0, -1]], ylim=(0.0, 1.06 * len(fleet)), xlabel="Date (UTC)", ylabel="Satellites")
    whole_numbers(below.yaxis)
    date_axis(below)
    handles = [
        key_line("mean over the sites", BLUE),
        key_line("worst site", ORANGE),
    ]
    if not (on_samples := case.service.sampling.basis is Basis.SAMPLES):
        above.axhline(required, color=RED, linestyle="--", linewidth=1.0)
        handles.append(key_line(f"required, {required:g}%", RED, linestyle="--", linewidth=1.0))
    legend(figure, [*handles, key_line("launched", GREY), key_line("in their slots", INK)], 5)
    caption = (
        "The availability that the satellites in their slots would give, date by date. A satellite that "
        "waits on its launcher's orbit for its plane to come round, or is still climbing, does not count."
    )
    caption += (
        " It is counted at all times, while the requirement holds only at the scored samples." * on_samples
    )
    return finish(figure, case, f"{fleet.name}/rollout", f"{fleet.name}: when the service begins", caption)


@drawing
def risk_plot(case: Case, name: str, risk: RiskRecord, whole: float) -> Plot:
    """`whole` is the availability with every launch."""
    count, dates, slack = len(risk.launch_id), to_times(risk.launch_epoch), risk.slack_days
    figure, rows = new_figure(1.2 + 0.21 * min(count, 40)), np.arange(count)
    slips, losses = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
    slips.barh(rows, slack.astype("timedelta64[D]"), 0.6, dates, color=LIGHT_BLUE)
    slips.plot(dates, rows, "o", color=BLUE, markersize=4.5, clip_on=False)
    service_start = to_times(case.flight.end)
    slips.axvline(service_start, color=INK, linestyle="--", linewidth=1.0)
    room = (service_start - dates.min()) / 30
    slips.set(xlim=(dates.min() - room, service_start + room), xlabel="Date of the launch (UTC)")
    date_axis(slips)
    dedicated = [each not in case.offered.ids for each in risk.launch_id]
    labels = [
        case.lettering.label(str(each), f"own {k + 1}", 16) if own else case.launch_label(each)
        for k, (each, own) in enumerate(zip(risk.launch_id, dedicated, strict=True))
    ]
    label_rows(slips, labels)
    slips.set_ylabel("Launch")

    losses.barh(rows, 100.0 * risk.availability_without, 0.6, color=ORANGE)
    losses.axvline(100.0 * whole, color=BLUE, linewidth=1.2)
    losses.set(xlim=(0.0, 101.0), xlabel="Mean availability if it fails (%)")
    losses.grid(False, axis="y")
    losses.tick_params(axis="y", length=0)
    handles = [key_mark("date planned", BLUE), Patch(color=LIGHT_BLUE, label="may slip at no cost")]
    handles += [
        key_line("service starts", INK, linestyle="--", linewidth=1.0),
        key_line("with every launch", BLUE),
    ]
    legend(figure, handles)
    caption = (
        "Each launch by itself, with the design frozen. A short blue bar is a launch to watch. "
        f"{wording.least_slack(risk.launch_id, slack)}. "
        "On the right is the service that is left if the launch fails and nothing replaces it."
    )
    return finish(figure, case, f"{name}/launch_risk", f"{name}: if a launch slips or fails", caption)
