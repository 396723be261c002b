"""Reads a table of orbits: mean elements, or altitudes and local times."""

import math
import re
from collections.abc import Collection
from functools import partial

import numpy as np

from piggynav.errors import InputError
from piggynav.formats.inputs.tables.columns import ANGLE, DATE, LENGTH, Field, squeezed
from piggynav.formats.inputs.tables.numbers import tidy
from piggynav.formats.inputs.tables.table import InputTable
from piggynav.orbits.earth import Earth
from piggynav.orbits.time import DAY, mean_sun
from piggynav.settings.inputs import OrbitSource

ANOMALIES = ("mean_anomaly", "true_anomaly", "argument_of_latitude")
_ANGLES = ("inclination", "raan", "argp", *ANOMALIES)
_SSO = re.compile(r"sso|sun[- ]?sync\w*( orbit)?")
_SIZES = ("a", "altitude", "perigee", "apogee", "perigee_radius", "apogee_radius")
_FARTHEST_KM = 2e6
_SURELY_METRES = 1e5  # no rideshare's perigee or mean altitude is this many km
_AGREEMENT_KM = 25.0  # between columns that say the same thing


def lacks(keys: Collection[str]) -> str:
    sized = "a" in keys or "altitude" in keys or {"perigee", "perigee_radius"} & set(keys)
    needs = {
        "the orbit's size (a, altitude, or perigee and apogee)": sized,
        "the inclination": "inclination" in keys or "orbit" in keys,
    }
    return " or ".join(need for need, met in needs.items() if not met)


def _size(spellings: str) -> Field:
    return Field(spellings, LENGTH, loose=True)


def _angle(spellings: str) -> Field:
    return Field(spellings, ANGLE, loose=True)


_LOCAL_TIME = ("h", "ascending", "descending")
ORBIT = {
    "id": Field(
        "id launchid index idx no nr number launchno launchnumber noradcatid noradid norad 序号 编号", None
    ),
    "name": Field(
        "name missionname launchname mission launch flight ride objectname label vehicle satellite sat 名称",
        None,
    ),
    "epoch": Field(
        "epoch launchepoch launchdate datelaunch date datetime launchdatetime mjd2000 mjd jd juliandate utc "
        "net datum fecha 日期 历元 发射日期",
        DATE,
        loose=True,
    ),
    "time": Field("time launchtime liftoff liftofftime", (*DATE, "h")),
    "a": _size("a sma semimajoraxis semimajor 半长轴"),
    "altitude": _size("altitude alt orbitaltitude meanaltitude height orbitheight h 高度 轨道高度"),
    "perigee": _size(
        "perigeealtitude perigeealt perigeeheight altitudeperigee periapsisaltitude hp "
        "perigee periapsis 近地点"
    ),
    "apogee": _size(
        "apogeealtitude apogeealt apogeeheight altitudeapogee apoapsisaltitude ha apogee apoapsis 远地点"
    ),
    "perigee_radius": _size("perigeeradius radiusperigee periapsisradius rp"),
    "apogee_radius": _size("apogeeradius radiusapogee apoapsisradius ra"),
    "eccentricity": Field("eccentricity ecc e 偏心率", loose=True),
    "inclination": _angle("inclination incl inc i orbitinclination inklination 倾角 轨道倾角"),
    "orbit": Field("orbit orbittype", None),  # for SSO
    "raan": _angle(
        "raan raascnode rightascensionascendingnode raascendingnode rightascension ascendingnode node ra "
        "升交点赤经"
    ),
    "ltan": Field(
        "ltan mltan localtimeascendingnode meanlocaltimeascendingnode 升交点地方时", _LOCAL_TIME, loose=True
    ),
    "ltdn": Field(
        "ltdn mltdn localtimedescendingnode meanlocaltimedescendingnode 降交点地方时", _LOCAL_TIME, loose=True
    ),
    "argp": _angle(
        "argp argper argperi argperigee argumentperigee argumentperiapsis argperiapsis argpericenter "
        "argumentpericenter perigeeargument aop omega w perigee 近地点幅角"
    ),
    "mean_anomaly": _angle("meananomaly meananom manom ma m m0 平近点角"),
    "true_anomaly": _angle("trueanomaly trueanom ta nu 真近点角"),
    "argument_of_latitude": _angle("argumentlatitude arglatitude arglat aol u"),
}


def table_orbits(
    table: InputTable, source: OrbitSource, earth: Earth, epoch: np.ndarray, idle: np.ndarray
) -> np.ndarray:
    """[row, mean elements]. The RAAN is NaN where it is unknown.

    An `idle` row will not be flown: it may be a decayed object, or its epoch only assumed.
    """
    with np.errstate(all="ignore"):  # the rows that are refused may hold anything
        a, e = _shapes(table, earth.radius, idle, "perigee" in source.columns)
        _take_sun_synchronous(table, a, e, earth)
        angles = table.angles(_ANGLES, source.angle_unit)
        inclination, raan, argp, mean, true, latitude = angles
        table.require(inclination, "inclination")
        table.refuse(
            (inclination < 0) | (inclination > math.pi + 1e-4), "inclination", "should be 0° to 180°"
        )
        for key, angle in zip(_ANGLES, angles, strict=True):
            table.refuse(np.abs(angle) > 2 * math.tau, key, "should be within two turns of 0")
        argp = table.filled(argp, 0.0, ("argp",), "no argument of perigee, so 0 is used")
        true = first_given(true, latitude - argp)
        eccentric = np.arctan2(np.sqrt(1 - e * e) * np.sin(true), e + np.cos(true))
        mean = first_given(mean, (eccentric - e * np.sin(eccentric)) % math.tau)
        mean = table.filled(mean, 0.0, ANOMALIES, "no anomaly, so 0 is used")
        return np.column_stack(
            [a, e, np.minimum(inclination, math.pi), _nodes(table, raan, epoch, idle), argp, mean]
        )


def _take_sun_synchronous(table: InputTable, a: np.ndarray, e: np.ndarray, earth: Earth) -> None:
    """SSO becomes the inclination at which J2 turns the node with the mean Sun."""
    sun_rate = (mean_sun(1.0) - mean_sun(0.0)) / DAY
    cosine = -sun_rate / (1.5 * earth.j2 * np.sqrt(earth.mu / a**3) * (earth.radius / (a * (1 - e * e))) ** 2)
    kinds = [_SSO.fullmatch(tidy(cell[:100])) for cell in table.cells("orbit")]
    if "inclination" not in table.columns:
        table.columns["inclination"] = table.columns.pop("orbit")._replace(small=True)
    elif not any(kind and not cell for kind, cell in zip(kinds, table.cells("inclination"), strict=True)):
        table.columns.pop("orbit", None)

    def inclination(row: int, text: str) -> str | None:
        if not (_SSO.fullmatch(text) or (kinds[row] and not text)):
            return None
        if not cosine[row] >= -1.0:
            table.refuse_cell(row, "inclination", "cannot be: no orbit of this size is sun-synchronous")
            return None
        return f"{math.degrees(math.acos(cosine[row])):.3f}°"

    def beside(_: int, text: str) -> str | None:  # 97.5 (SSO)
        return (
            found[1]
            if _SSO.search(text) and (found := re.fullmatch(r"\D*(9\d[.,]\d+|9\d)\D*", text))
            else None
        )

    table.assume("inclination", "SSO has the inclination that stands beside it", beside)
    table.assume(
        "inclination", "SSO is taken as the sun-synchronous inclination at that altitude", inclination
    )


def first_given(*choices: np.ndarray) -> np.ndarray:
    """Row by row, the first value that is given."""
    stacked = np.array(choices)
    return stacked[np.isnan(stacked).argmin(axis=0), np.arange(stacked.shape[1])]


def table_epochs(table: InputTable, source: OrbitSource) -> np.ndarray:
    """NaN where a row has none. A zone in the header of the date or of the time holds for both."""
    key = "epoch" if "epoch" in table.columns else "time"
    if key not in table.columns:  # a column headed "Launch" may hold dates
        dated = [re.fullmatch(r"\d+([-/.])\d+\1\d+([T ][\d:.]+Z?)?", name) for name in table.texts("name")]
        if all(dated) and "name" not in source.columns:
            remedy = f"head it Date or Name, or set {table.section}.columns.epoch or .name"
            raise table.fault(0, "name", f"could be a name or a date; {remedy}")
    columns = [table.columns[name] for name in ("epoch", "time") if name in table.columns]
    zones = {column.zone or 0.0 for column in columns if "utc" in column.units}
    if len(zones) > 1:
        raise InputError(table.path, None, "the date and the time are in different zones; give both in one")
    zone = sum(zones)
    epoch = table.epochs(key, source.date_order, source.day_count, zone)
    if len(columns) == 2:
        hours = table.filled(
            table.hours("time"), math.nan, ("time",), "no time of day, so the date's is used"
        )
        timed = np.abs((epoch + zone / 24 + 0.5) % 1 - 0.5) > 1e-9
        table.refuse(~np.isnan(hours) & timed, "time", "is a second time of day; the date has one")
        epoch = epoch + np.nan_to_num(hours) / 24
    return epoch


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
    table: InputTable, radius: float, idle: np.ndarray, settled: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Semi-major axis and eccentricity, from whichever columns each row fills.

    `settled` is whether the settings call the perigee an altitude.
    """
    given = _sizes(table)
    e = table.numbers("eccentricity", small=True)
    table.refuse((e < 0) | (e >= 1), "eccentricity", "should be at least 0 and under 1")
    for key in ("altitude", "perigee", "apogee"):
        table.refuse(given[key] < 0, key, "should be a height above the Earth's surface")
        dotted = np.array([bool(re.fullmatch(r"\d\d?\.\d{3}", cell)) for cell in table.cells(key)])
        remedy = f"if the point marks thousands, leave it out, or set {table.section}.decimal to comma"
        table.refuse(dotted & (table.mark(key) is None), key, f"is very low; {remedy}")
    for key in ("a", "perigee_radius", "apogee_radius"):
        inside = (given[key] <= 0) | ((given[key] < radius) & ~idle)
        table.refuse(inside, key, f"is inside the Earth (radius {radius:g} km); is it an altitude?")
    title = squeezed(table.columns["perigee"].title) if "perigee" in table.columns else ""
    if not (settled or re.search("alt|height|^hp", title) or (given["perigee"] < radius).any()):
        remedy = f"say which in the header, or set {table.section}.columns.perigee or .perigee_radius"
        table.refuse(given["perigee"] >= radius, "perigee", f"could be an altitude or a radius; {remedy}")

    low = first_given(given["perigee"] + radius, given["perigee_radius"])
    high = first_given(given["apogee"] + radius, given["apogee_radius"])
    table.refuse(high < low, _filled(table, ("apogee", "apogee_radius")), "is under the perigee")
    stated = first_given(given["a"], given["altitude"] + radius)
    a = first_given(stated, (low + high) / 2, low / (1 - e), high / (1 + e))
    for row in np.flatnonzero(np.isnan(a)).tolist():
        cause = "the orbit's size is missing: give a, the altitude, or both perigee and apogee"
        table.findings.refuse(row, table.rows[row].place, cause)
    e = first_given(e, (high - low) / (high + low), np.abs(1 - low / a), np.abs(high / a - 1))
    e = table.filled(e, 0.0, ("eccentricity",), "no eccentricity, so the orbit is taken as a circle")
    implied = {
        "altitude": a - radius,
        "perigee": a * (1 - e) - radius,
        "apogee": a * (1 + e) - radius,
        "perigee_radius": a * (1 - e),
        "apogee_radius": a * (1 + e),
    }
    for key, value in implied.items():
        clash = (np.abs(given[key] - value) > _AGREEMENT_KM) | (~np.isnan(given[key]) & (e >= 1))
        for row in np.flatnonzero(clash).tolist():
            table.refuse_cell(row, key, f"contradicts the rest of its row, which gives {value[row]:.1f} km")
    return a, e


def _filled(table: InputTable, keys: tuple[str, ...]) -> str:
    return next((key for key in keys if key in table.columns), keys[0])


def _nodes(table: InputTable, raan: np.ndarray, epoch: np.ndarray, idle: np.ndarray) -> np.ndarray:
    """NaN where the node is unknown."""
    for key in ("ltan", "ltdn"):
        descending = "descending" in table.units(key) or (
            key == "ltdn" and "ascending" not in table.units(key)
        )
        hour_at_sun = 0.0 if descending else 12.0
        node = (mean_sun(epoch) + (table.hours(key) - hour_at_sun) * math.pi / 12) % math.tau
        # A local time is often quoted against the true Sun, which strays up to 4.1° from the mean one.
        clash = np.abs((node - raan + math.pi) % math.tau - math.pi) > math.radians(5.0)
        for row in np.flatnonzero(clash & ~idle).tolist():
            gives = f"gives a RAAN of {math.degrees(node[row]):.1f}° on that date"
            table.refuse_cell(row, key, f"{gives}, which contradicts the rest of its row")
        raan = first_given(raan, node)
    return raan
