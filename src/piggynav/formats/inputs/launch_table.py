"""Reads launches from a table of mean elements, or of altitudes and local times."""

import math
import re
from collections.abc import Collection
from functools import partial

import numpy as np

from piggynav.errors import InputError
from piggynav.formats.inputs.launch_terms import TERMS, terms
from piggynav.formats.inputs.tables.columns import ANGLE, DATE, LENGTH, Field, TableSchema, squeezed
from piggynav.formats.inputs.tables.table import InputTable
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.orbits.time import mean_sun
from piggynav.settings.inputs import MOST_ORBITS, LaunchSource

_ANGLES = ("inclination", "raan", "argp", "mean_anomaly", "true_anomaly", "argument_of_latitude")
_SIZES = ("a", "altitude", "perigee", "apogee", "perigee_radius", "apogee_radius")
_FARTHEST_KM = 2e6
_SURELY_METRES = 1e5  # no rideshare's perigee or mean altitude is this many km
_AGREEMENT_KM = 25.0  # between columns that say the same thing


def _lacks(keys: Collection[str]) -> str:
    sized = "a" in keys or "altitude" in keys or {"perigee", "perigee_radius"} & set(keys)
    needs = {
        "the orbit's size (a, altitude, or perigee and apogee)": sized,
        "the inclination": "inclination" in keys,
    }
    return " or ".join(need for need, met in needs.items() if not met)


LAUNCHES = TableSchema(
    "launches",
    {
        "id": Field(
            "id launchid index idx no nr number launchno launchnumber noradcatid noradid norad 序号 编号"
        ),
        "name": Field("name missionname launchname mission launch flight ride objectname label vehicle 名称"),
        "epoch": Field(
            "epoch launchepoch launchdate date datetime launchdatetime mjd2000 mjd jd juliandate utc net "
            "datum fecha 日期 历元 发射日期",
            DATE,
        ),
        "time": Field("time launchtime liftoff liftofftime", DATE),
        "a": Field("a sma semimajoraxis semimajor 半长轴", LENGTH),
        "altitude": Field(
            "altitude alt orbitaltitude meanaltitude height orbitheight h 高度 轨道高度", LENGTH
        ),
        "perigee": Field(
            "perigeealtitude perigeealt perigeeheight altitudeperigee periapsisaltitude hp "
            "perigee periapsis 近地点",
            LENGTH,
        ),
        "apogee": Field(
            "apogeealtitude apogeealt apogeeheight altitudeapogee apoapsisaltitude ha apogee apoapsis 远地点",
            LENGTH,
        ),
        "perigee_radius": Field("perigeeradius radiusperigee periapsisradius rp", LENGTH),
        "apogee_radius": Field("apogeeradius radiusapogee apoapsisradius ra", LENGTH),
        "eccentricity": Field("eccentricity ecc e 偏心率"),
        "inclination": Field("inclination incl inc i orbitinclination inklination 倾角 轨道倾角", ANGLE),
        "raan": Field(
            "raan raascnode rightascensionascendingnode raascendingnode rightascension "
            "ascendingnode node ra 升交点赤经",
            ANGLE,
        ),
        "ltan": Field("ltan mltan localtimeascendingnode meanlocaltimeascendingnode 升交点地方时", ("h",)),
        "ltdn": Field("ltdn mltdn localtimedescendingnode meanlocaltimedescendingnode 降交点地方时", ("h",)),
        "argp": Field(
            "argp argper argperi argperigee argumentperigee argumentperiapsis argperiapsis argpericenter "
            "argumentpericenter perigeeargument aop omega w perigee 近地点幅角",
            ANGLE,
        ),
        "mean_anomaly": Field("meananomaly meananom manom ma m m0 平近点角", ANGLE),
        "true_anomaly": Field("trueanomaly trueanom ta nu 真近点角", ANGLE),
        "argument_of_latitude": Field("argumentlatitude arglatitude arglat aol u", ANGLE),
        **TERMS,
    },
    _lacks,
    "id,date,altitude_km,i_deg,raan_deg",
    MOST_ORBITS,
    re.compile(r"notes?|comments?|remarks?|description|unnamed0|unusable.*"),
)


def table_launches(
    table: InputTable, source: LaunchSource, flight: Flight, seats: int, price: float
) -> list[Launch]:
    room, prices, by_seat = terms(table, flight.spacecraft, seats, price)
    epoch = _epochs(table, source, flight)
    a, e = _shapes(table, flight.earth.radius, room == 0, "perigee" in source.columns)
    angles = table.angles(_ANGLES, source.angle_unit)
    inclination, raan, argp, mean, true, latitude = angles
    table.require(inclination, "inclination")
    table.refuse((inclination < 0) | (inclination > math.pi + 1e-4), "inclination", "should be 0° to 180°")
    for key, angle in zip(_ANGLES, angles, strict=True):
        table.refuse(np.abs(angle) > 2 * math.tau, key, "should be within two turns of 0")
    argp = np.nan_to_num(argp)
    true = np.nan_to_num(_first(true, latitude - argp))
    eccentric = np.arctan2(np.sqrt(1 - e * e) * np.sin(true), e + np.cos(true))
    mean = _first(mean, (eccentric - e * np.sin(eccentric)) % math.tau)
    raan, by_the_sun = _nodes(table, raan, epoch), ~np.isnan(_first(table.hours("ltan"), table.hours("ltdn")))
    elements = np.column_stack([a, e, np.minimum(inclination, math.pi), np.nan_to_num(raan), argp, mean])
    return [
        Launch(
            label,
            float(epoch[k]),
            elements[k],
            int(room[k]),
            float(prices[k]),
            name=name,
            by_seat=bool(by_seat[k]),
            node_known=not math.isnan(raan[k]),
            keeps_local_time=bool(by_the_sun[k]),
        )
        for k, (label, name) in enumerate(zip(_ids(table), table.texts("name"), strict=True))
    ]


def _first(*choices: np.ndarray) -> np.ndarray:
    """Row by row, the first value that is given."""
    stacked = np.array(choices)
    return stacked[np.isnan(stacked).argmin(axis=0), np.arange(stacked.shape[1])]


def _ids(table: InputTable) -> list[str]:
    given = table.labels("id")
    rows: dict[str, int] = {}
    for row, label in enumerate(given):
        if label and rows.setdefault(label, row) != row:
            raise table.fault(
                row, "id", f"is also the id on {table.rows[rows[label]].place}; each needs its own"
            )
    for row, label in enumerate(given):
        if not label:
            given[row] = str(row + 1)
            while given[row] in rows:
                given[row] += "b"
    return given


def _epochs(table: InputTable, source: LaunchSource, flight: Flight) -> np.ndarray:
    key = "epoch" if "epoch" in table.columns else "time"
    if key not in table.columns:  # a column headed "Launch" may hold dates
        dated = [re.fullmatch(r"\d+([-/.])\d+\1\d+([T ][\d:.]+Z?)?", name) for name in table.texts("name")]
        if all(dated) and "name" not in source.columns:
            raise table.fault(0, "name", "could be a name or a date; set launches.columns.epoch or .name")
    epoch = table.epochs(key, source.date_order, source.day_count)
    if key == "epoch" and "time" in table.columns:
        hours = table.hours("time", utc=True)
        table.refuse(~np.isnan(hours) & np.isnan(epoch), "time", "is a time of day with no date")
        table.refuse(~np.isnan(hours) & (epoch % 1 > 0), "time", "is a second time of day; the date has one")
        epoch = epoch + np.nan_to_num(hours) / 24
    return np.nan_to_num(epoch, nan=flight.start)


def _sizes(table: InputTable) -> dict[str, np.ndarray]:
    """In km. Lengths with no unit are km, unless all in a column are too large to be anything but metres."""
    sizes: dict[str, np.ndarray] = {}
    for key in _SIZES:
        least = _SURELY_METRES if key in ("altitude", "perigee") else _FARTHEST_KM
        if key == "apogee" and (table.lengths("perigee", lambda _: "km") > sizes["perigee"]).any():
            least = _SURELY_METRES  # as the perigee is in metres
        sizes[key] = table.lengths(key, partial(_bare_unit, least))
        table.refuse(sizes[key] > least, key, f"should be under {least:,.0f} km; is it in metres?")
    return sizes


def _bare_unit(least_metres: float, values: np.ndarray) -> str:
    return "m" if values.min() >= least_metres else "km"


def _shapes(
    table: InputTable, radius: float, seatless: np.ndarray, settled: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Semi-major axis and eccentricity, from whichever columns each row fills.

    A `seatless` row may be a decayed object. `settled` is whether the settings call the perigee an altitude.
    """
    given = _sizes(table)
    e = table.numbers("eccentricity", small=True)
    table.refuse((e < 0) | (e >= 1), "eccentricity", "should be at least 0 and under 1")
    for key in ("altitude", "perigee", "apogee"):
        table.refuse(given[key] < 0, key, "should be a height above the Earth's surface")
    for key in ("a", "perigee_radius", "apogee_radius"):
        inside = (given[key] <= 0) | ((given[key] < radius) & ~seatless)
        table.refuse(inside, key, f"is inside the Earth (radius {radius:g} km); is it an altitude?")
    title = squeezed(table.columns["perigee"].title) if "perigee" in table.columns else ""
    if not (settled or re.search("alt|height|^hp", title) or (given["perigee"] < radius).any()):
        remedy = "name the column under perigee or perigee_radius in launches.columns"
        table.refuse(given["perigee"] >= radius, "perigee", f"could be an altitude or a radius; {remedy}")

    low = _first(given["perigee"] + radius, given["perigee_radius"])
    high = _first(given["apogee"] + radius, given["apogee_radius"])
    table.refuse(high < low, _filled(table, ("apogee", "apogee_radius")), "is under the perigee")
    stated = _first(given["a"], given["altitude"] + radius)
    a = _first(stated, (low + high) / 2, low / (1 - e), high / (1 + e))
    if np.isnan(a).any():
        cause = "the orbit's size is missing: give a, the altitude, or both perigee and apogee"
        raise InputError(table.path, table.rows[int(np.isnan(a).argmax())].place, cause)
    e = np.nan_to_num(_first(e, (high - low) / (high + low), np.abs(1 - low / a), np.abs(high / a - 1)))
    implied = {
        "altitude": a - radius,
        "perigee": a * (1 - e) - radius,
        "apogee": a * (1 + e) - radius,
        "perigee_radius": a * (1 - e),
        "apogee_radius": a * (1 + e),
    }
    for key, value in implied.items():
        clash = (np.abs(given[key] - value) > _AGREEMENT_KM) | (~np.isnan(given[key]) & (e >= 1))
        if clash.any():
            table.refuse(clash, key, f"contradicts the rest of its row, which gives {value[clash][0]:.1f} km")
    return a, e


def _filled(table: InputTable, keys: tuple[str, ...]) -> str:
    return next((key for key in keys if key in table.columns), keys[0])


def _nodes(table: InputTable, raan: np.ndarray, epoch: np.ndarray) -> np.ndarray:
    """NaN where the node is unknown."""
    for key, hour_at_sun in (("ltan", 12.0), ("ltdn", 0.0)):
        node = (mean_sun(epoch) + (table.hours(key) - hour_at_sun) * math.pi / 12) % math.tau
        # A local time is often quoted against the true Sun, which strays up to 4.1° from the mean one.
        clash = np.abs((node - raan + math.pi) % math.tau - math.pi) > math.radians(5.0)
        if clash.any():
            gives = f"gives a RAAN of {math.degrees(node[clash][0]):.1f}° on that date"
            table.refuse(clash, key, f"{gives}, which contradicts the rest of its row")
        raan = _first(raan, node)
    return raan
