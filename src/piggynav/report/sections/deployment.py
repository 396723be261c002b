"""A design's launches, satellites and hardest transfer (paper, table 8), as tables."""

import numpy as np

from piggynav.formats.number_ranges import ranges
from piggynav.orbits.short_period import mean_elements
from piggynav.orbits.time import to_times
from piggynav.report import wording
from piggynav.report.blocks import Column, Table
from piggynav.report.case import Case
from piggynav.report.drawing.transfer import apsides, orbits_flown
from piggynav.report.fleet import Fleet


def launches_table(case: Case, fleet: Fleet) -> Table:
    riders = {launch: fleet.numbers[fleet.ride == k].tolist() for k, launch in enumerate(fleet.launches)}
    for spare in fleet.spares:
        assert spare.launch
        riders.setdefault(spare.launch, []).append(spare.number)
    columns = [
        Column("launch", "Launch"),
        Column("name", "Name" if any(launch.name for launch in riders) else ""),
        Column("type", "Type"),
        Column("date_utc", "Date"),
        Column("altitude_km", "Mean altitude (km)", ",.0f"),
        Column("inclination_deg", "Inclination (°)", ".2f"),
        Column("assumed_raan_deg", "" if all(x.node_known for x in riders) else "Assumed RAAN (°)", ".1f"),
        Column("price", case.cost_label("Price"), wording.cost),
        Column("seats", "Seats", ","),
        Column("seats_taken", "Taken", ","),
        Column("satellites", "Satellites"),
    ]
    rows = [
        [
            *(x.id, x.name, "dedicated" if x.dedicated else "piggyback", wording.day(to_times(x.epoch))),
            *(x.elements[0] - case.flight.earth.radius, np.degrees(x.elements[2])),
            None if x.node_known else np.degrees(x.elements[3]),
            *(x.cost(len(numbers)), x.seats, len(numbers), ranges(numbers, ", ")),
        ]
        for x, numbers in riders.items()
    ]
    price, bought = case.results.settings["costs"]["satellite"], len(fleet) + len(fleet.spares)
    launching = sum(launch.cost(len(numbers)) for launch, numbers in riders.items())
    caption = (
        f"The launches cost {case.money(launching)}. {wording.count(bought, 'satellite')} at "
        f"{wording.amount(price)} each add {case.money(price * bought)}."
    )
    if fleet.spares:
        caption += f" The spares are {ranges([each.number for each in fleet.spares], ', ')}."
    if any(launch.by_seat for launch in riders):
        caption += " On a ride that is sold by the seat or by the kg, the price is that of the seats taken."
    if not all(launch.node_known for launch in riders):
        caption += (
            " Where a ride's node is unknown, the plan assumes the RAAN shown. Its satellites reach their "
            "planes from any node, on other dates and other fuel, so run the study again when it is known."
        )
    return Table(f"{fleet.name}/launches", "The launches to buy", caption, columns, rows)


def satellites_table(case: Case, fleet: Fleet) -> Table:
    elliptic = fleet.elements[:, 1].any()
    columns = [
        Column("satellite", "Satellite", "d"),
        Column("plane", "Plane", "d"),
        Column("launch", "Launch"),
        Column("a_km", "a (km)" if elliptic else "" if case.for_life else "Radius (km)", ",.1f"),
        Column("altitude_km", "Altitude (km)" if case.for_life and not elliptic else "", ",.1f"),
        Column("e", "e" if elliptic else "", ".3f"),
        Column("inclination_deg", "Incl. (°)", ".2f"),
        Column("raan_deg", "RAAN (°)", ".2f"),
        Column("argument_of_latitude_deg", "Arg. of lat. (°)", ".2f"),
        Column("departure_utc", "Leaves launcher", lambda text: text[:10]),
        Column("injection_utc", ""),
        Column("burns", ""),
        Column("delta_v_m_s", "Δv (m/s)", ",.1f"),
        Column("hohmann_m_s", ""),
        Column("fuel_left_kg", "Fuel on arrival", wording.mass),
        Column("shell", ""),
        Column("argp_deg", ""),
    ]
    rows = [
        [
            *(
                fleet.numbers[k],
                fleet.plane[k] + 1,
                fleet.launches[fleet.ride[k]].id,
                a,
                a - case.flight.earth.radius,
                e,
            ),
            *np.degrees([inclination, raan, perigee + anomaly]) % 360.0,
            *(wording.moment(time) for time in to_times(x.epochs[[0, -1]])),
            *(
                len(x.burn_nodes) + len(x.thrust_arcs),
                fleet.delta_v[k],
                fleet.hohmann[k],
                fleet.fuel_on_arrival[k],
                fleet.shell[k] + 1,
                np.degrees(perigee),
            ),
        ]
        for k, (x, (a, e, inclination, raan, perigee, anomaly)) in enumerate(
            zip(fleet.transfers, fleet.elements, strict=True)
        )
    ]
    caption = (
        f"Mean elements at the start of service. The fuel is what the transfer and drag leave. "
        f"{fleet.name}/burns.csv lists every burn."
    )
    return Table(
        f"{fleet.name}/satellites", "Satellite by satellite", caption, columns, rows, 120, folded=True
    )


def spirals_table(case: Case, fleet: Fleet) -> Table:
    transfer, earth = fleet.transfers[fleet.hardest], case.flight.earth
    assert transfer.thrusting is not None
    split = bool(case.flight.spacecraft.burn_thrust)
    columns = [
        Column("spiral", "Burn" if split else "Spiral", "d"),
        Column("start_utc", "Start (UTC)"),
        Column("end_utc", "End (UTC)"),
        Column("days", "" if split else "Days", ",.1f"),
        Column("delta_v_m_s", "Δv (m/s)", ",.1f"),
        Column("thrust_mn", "Mean thrust (mN)", ",.2f"),
        Column("altitude_km", "To altitude (km)", ",.1f"),
        Column("inclination_deg", "To inclination (°)", ".2f"),
        Column("mass_after_kg", "Mass (kg)", ",.3f"),
    ]
    rows = []
    for number, (first, last) in enumerate(transfer.thrust_arcs, 1):
        force, _, delta_v = (values[first:last] for values in transfer.thrusting)
        epochs, (a, _, inclination, *_) = (
            transfer.epochs[[first, last]],
            mean_elements(transfer.states[last], earth),
        )
        when = [*map(wording.moment, to_times(epochs)), epochs[1] - epochs[0]]
        after = [a - earth.radius, np.degrees(inclination), transfer.masses[last]]
        rows.append([number, *when, 1e3 * delta_v.sum(), 1e3 * force.mean(), *after])
    caption = (
        f"{fleet.delta_v[fleet.hardest]:,.1f} m/s in all, from launch "
        f"{fleet.launches[fleet.ride[fleet.hardest]].id}. {fleet.name}/burns.csv gives the steering."
    )
    return Table(
        f"{fleet.name}/transfer",
        f"The thrust of satellite {fleet.numbers[fleet.hardest]}",
        caption,
        columns,
        rows,
    )


def transfer_table(case: Case, fleet: Fleet) -> Table:
    transfer, earth = fleet.transfers[fleet.hardest], case.flight.earth
    columns = [
        Column("burn", "Burn", "d"),
        Column("time_utc", "Time (UTC)"),
        Column("delta_v_m_s", "Δv (m/s)", ",.3f"),
        Column("radial_m_s", "Radial", "z,.2f"),
        Column("along_m_s", "Along track", "z,.2f"),
        Column("cross_m_s", "Across", "z,.2f"),
        Column("perigee_km", "Perigee (km)", ",.0f"),
        Column("apogee_km", "Apogee (km)", ",.0f"),
        Column("mass_after_kg", "Mass (kg)", ",.3f"),
    ]
    rows, heights = [], apsides(orbits_flown(transfer, earth), earth)
    for number, node in enumerate(transfer.burn_nodes, 1):
        place, burn = transfer.states[node, :3], 1e3 * transfer.burns[node]
        normal = np.cross(place, transfer.states[node, 3:])
        local = [burn @ axis / np.linalg.norm(axis) for axis in (place, np.cross(normal, place), normal)]
        time = wording.moment(to_times(transfer.epochs[node]))
        rows.append([number, time, np.linalg.norm(burn), *local, *heights[number], transfer.masses[node]])
    caption = (
        f"{fleet.delta_v[fleet.hardest]:,.1f} m/s in all, from launch "
        f"{fleet.launches[fleet.ride[fleet.hardest]].id}. Perigee and apogee are the osculating altitudes "
        "after each burn."
    )
    return Table(
        f"{fleet.name}/transfer",
        f"The burns of satellite {fleet.numbers[fleet.hardest]}",
        caption,
        columns,
        rows,
    )
