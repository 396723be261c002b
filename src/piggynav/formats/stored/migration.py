"""Adds what the files of earlier releases lack, as they are opened. The files themselves are left alone."""

import json
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from piggynav.coverage.existing import PRECISE_ORBIT_CLOCK, flying_elements, flying_fleet
from piggynav.formats.stored import netcdf
from piggynav.formats.stored.design import DesignRecord
from piggynav.formats.stored.inputs import Offered, stored_sites, stored_systems, system_variables
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.formats.stored.orbits import LAUNCH_FLAGS, stored_constellation
from piggynav.formats.stored.plan import flown_rides, stored_plan
from piggynav.mission.launch import Launch, rides_in_words
from piggynav.mission.plan import Plan
from piggynav.mission.shell import Plane, Shell
from piggynav.settings.defaults import turned_off
from piggynav.settings.stages import FLIGHT, SERVICE
from piggynav.settings.study import Study
from piggynav.verification.verdict import Judgement

if TYPE_CHECKING:
    import xarray as xr

_ONE_PLANE = np.radians(15.0)  # of RAAN, within which a polish left the satellites of a plane
_ONE_SHELL_KM = 5.0  # and likewise of radius


def read_current(path: Path) -> netcdf.Stored:
    return current(netcdf.read(path), path.stem)


def current(stored: netcdf.Stored, kind: str) -> netcdf.Stored:
    """A file of this kind, with the variables that came after it."""
    added: dict[str, Any] = {}
    if kind in ("launches", "manifest"):
        prefix = "launch_" * (kind == "manifest")
        shape = stored[f"{prefix}id"].shape
        added = {prefix + flag: np.full(shape, getattr(Launch, flag)) for flag in LAUNCH_FLAGS}
        added |= {"spare_launch_index": np.empty(0, int)} if kind == "manifest" else {}
    elif kind == "existing":
        added = {name: each.values for name, each in system_variables(()).items()}
        systems = np.ones(stored["system_name"].shape)
        added |= {
            "system_orbit_clock": np.nan * systems,
            "system_precise_orbit_clock": PRECISE_ORBIT_CLOCK * systems,
        }
    elif kind == "availability" and "size_availability" in stored.values:
        added = {"size_weighted_availability": np.full(stored["size_availability"].shape, np.nan)}
    elif kind == "search_space":  # the bound for a mix of launches was at first that of each inclination
        bounds = zip(stored["least_cost"], stored["fewest_satellites"], strict=True)
        added = dict(
            zip(("mix_least_cost", "mix_fewest_satellites"), min(bounds, default=(np.inf, 0)), strict=True)
        )
        added |= {"neediest_site": [""], "neediest_share": np.full(stored["reach"].shape, np.nan)}
        added |= {"already_met": False, "already_never_fails": False}
    return netcdf.Stored(
        {name: np.asarray(x) for name, x in added.items()} | stored.values, stored.attributes
    )


def current_settings(settings: dict[str, Any], *sections: str) -> dict[str, Any]:
    """These sections, in which a setting that came after they were stored asks nothing."""
    study = Study.partial({key: settings.get(key, {}) for key in sections})
    return study.model_dump(mode="json", include=set(sections))


def current_summary(summary: dict[str, Any], layout: ResultsLayout) -> dict[str, Any]:
    """Release 0.1.0 recorded no assumptions, and its first commit judged only the score."""
    if "physics" in summary:
        return summary
    launches, existing, space = (
        read_current(layout.file(x)) for x in ("launches", "existing", "search_space")
    )
    rules = current_settings(json.loads(space.attributes["settings"]), *FLIGHT, *SERVICE)
    added: dict[str, Any] = {
        "physics": rules["physics"],
        "judged_on": "samples",
        "existing_in_slots": "judged_on" in summary,
        "cost_unit": None,
        "range_error_m": None,
        "trades": [],
        "defaults": {},
        "turned_off": turned_off(rules),
        "rides_in_words": rides_in_words(Offered.of(launches).causes),
        "in_orbit": len(flying_elements(stored_systems(existing))),
        "already_met": False,
        "failures": None,
    }
    study = Study.partial(rules)
    designs = {name: _current_entry(entry, layout, name, study) for name, entry in summary["designs"].items()}
    return added | summary | {"designs": designs}


def _current_entry(entry: dict[str, Any], layout: ResultsLayout, name: str, study: Study) -> dict[str, Any]:
    added = dict.fromkeys(("matched_in_orbit", "closest_approach_km", "least_spare_delta_v_m_s"))
    added |= dict.fromkeys(("decay_years", "decay_years_if_dead"))
    added |= {"life_cycle_cost": entry["cost"], "spares": 0}
    added |= dict.fromkeys(("expected_failures", "expected_replacements", "expected_stranded"), 0.0)
    added["altitude_km"] = entry["radius_km"] - study.earth.radius_km
    if "meets_requirement" not in entry:
        service, dop = study.to_service(), netcdf.read(layout.file("gdop", name))["gdop"]
        failures = service.metric.failing(dop, 0).sum(axis=1)
        sites = stored_sites(netcdf.read(layout.file("sites")))
        added |= Judgement(sites, service, failures, dop.shape[1], spread=False).as_dict()
    return added | entry


def current_plan(layout: ResultsLayout, design: str) -> Plan:
    """Release 0.1.0 stored none, so today's code works out its budgets, under the rules that it had."""
    if layout.file("plan", design).exists():
        return stored_plan(read_current, layout, design)
    from piggynav.deployment.plan import assembled  # loads numba

    manifest, existing = netcdf.read(layout.file("manifest", design)), read_current(layout.file("existing"))
    flight = Study.partial(current_settings(json.loads(manifest.attributes["settings"]), *FLIGHT)).to_flight()
    rides, flying = (
        flown_rides(read_current, layout, design),
        flying_fleet(stored_systems(existing), flight.end),
    )
    plan = assembled(stored_constellation(manifest), rides, flying, flight)
    in_service = flight.mission.station_keeping * flight.mission.life  # it charged none before
    satellites = (
        replace(x, budget=x.budget and x.budget._replace(station_keeping=in_service)) for x in plan.satellites
    )
    return replace(plan, satellites=tuple(satellites))


def with_shells(design: "xr.Dataset") -> "xr.Dataset":
    """A design.nc that names no shells listed its circular orbits by plane, and any second shell last."""
    if "shell" in design:
        return design
    a, inclination, raan, phase = (
        design[name].values for name in ("a", "inclination", "raan", "mean_anomaly")
    )
    plane = _planes(inclination, raan, int(design.attrs["planes"]), int(design.attrs["slots"]))
    shells: list[Shell] = []
    for rows in (np.flatnonzero(plane == number) for number in np.unique(plane)):
        size, first = float(np.median(a[rows])), rows[0]
        if (
            not shells
            or inclination[first] != shells[-1].inclination
            or abs(size - shells[-1].a) > _ONE_SHELL_KM
        ):
            shells.append(Shell(size, 0.0, inclination[first], 0.0, ()))
        added = Plane(len(rows), raan[first], phase[first])
        shells[-1] = shells[-1]._replace(planes=(*shells[-1].planes, added))
    return design.assign(
        {
            name: (each.dimensions, each.values, {"long_name": each.long_name, "units": each.units})
            for name, each in DesignRecord.in_shells(shells, "").variables().items()
        }
    )


def _planes(inclination: np.ndarray, raan: np.ndarray, planes: int, slots: int) -> np.ndarray:
    """Where some slots are empty, a plane ends at a jump in the orbit."""
    count = len(raan)
    planes, blocks = max(planes, -(-count // slots)), np.arange(count) // slots
    apart = (raan - raan[blocks * slots] + np.pi) % (2.0 * np.pi) - np.pi
    # Planes may all but coincide, so whole blocks are trusted wherever they hold together.
    if count == planes * slots or np.abs(apart).max() < _ONE_PLANE:
        return blocks
    jumps = np.abs((np.diff([inclination, raan]) + np.pi) % (2.0 * np.pi) - np.pi).sum(axis=0)
    ends = np.sort(np.argsort(-jumps, kind="stable")[: planes - 1])
    return np.searchsorted(ends, np.arange(count))
