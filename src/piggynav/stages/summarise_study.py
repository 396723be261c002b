"""Writes summary.json: the headline figures of every design."""

import json
from typing import Any

import numpy as np

import piggynav
from piggynav.atomic import intact
from piggynav.coverage.existing import flying_elements, other_systems
from piggynav.formats.stored.design import DesignRecord
from piggynav.formats.stored.evidence import Evidence
from piggynav.formats.stored.inputs import Offered
from piggynav.formats.stored.measures import AvailabilityRecord, CashFlowRecord, FailuresRecord, Passing
from piggynav.formats.stored.netcdf import FORMAT_VERSION, rounded
from piggynav.formats.stored.orbits import (
    stored_constellation,
    stored_elements,
    stored_launches,
    stored_transfer,
)
from piggynav.mission.launch import rides_in_words
from piggynav.runner.job import Job
from piggynav.settings.defaults import USUAL_PERCENT_A_YEAR, Uses, defaults_taken, turned_off
from piggynav.verification.standing import Standing, ranked


def run(job: Job) -> None:
    designs = {name: _summary(job, name) for name in job.settings["names"]}
    valid = [
        name
        for name in ranked({name: Standing.model_validate(x) for name, x in designs.items()})
        if designs[name]["valid"]
    ]
    summary = {
        "format_version": FORMAT_VERSION,
        "piggynav_version": piggynav.__version__,
        "seed": job.seed,
        "input_checksums": job.checksums,
        "synthetic": [
            kind for kind in ("sites", "launches", "existing") if job.read(kind).attributes["synthetic"]
        ],
        "judged_on": job.study.to_service().sampling.basis.name.lower(),
        "cost_unit": job.study.costs.unit,
        "range_error_m": job.study.requirement.range_error_m,
        "trades": job.settings["varied"],
        **_assumptions(job),
        "best": valid[0] if valid else None,
        "designs": designs,
    }
    job.write_text("summary", json.dumps(summary, indent=2, ensure_ascii=False, allow_nan=False) + "\n")


def _assumptions(job: Job) -> dict[str, Any]:
    """What the answer rests on, besides what the study states."""
    causes, existing = Offered.of(job.read("launches")).causes, job.read_existing()
    uses = Uses(
        mask=bool(np.isnan(job.read_sites().mask).any()),
        seats=any(not (launch.seats_known or causes[launch.id]) for launch in job.read_launches()),
        existing=bool(other_systems(existing)),
    )
    return {
        "physics": job.study.physics,
        "defaults": defaults_taken(job.settings, job.settings["left_out"], uses),
        "turned_off": turned_off(job.settings),
        "rides": len(causes),
        "usable_rides": list(causes.values()).count(""),
        "rides_in_words": rides_in_words(causes),
        "failures": job.settings["mission"]["failures"],
        "in_orbit": len(flying_elements(existing)),
        "already_met": bool(Evidence.of(job.read("search_space")).already_met),
    }


def _summary(job: Job, name: str) -> dict[str, Any]:
    stored, manifest, measured = (
        job.read(job.layout.file(kind, name)) for kind in ("design", "manifest", "availability")
    )
    design, survey = DesignRecord.of(stored), AvailabilityRecord.of(measured)
    a, _, inclination, *_ = stored_elements(stored).T
    transfers = [job.read(job.layout.transfer(name, k)) for k in stored_constellation(manifest).numbers]
    delta_v = np.array([stored_transfer(each).delta_v for each in transfers])
    hohmann = np.array([each.attributes["hohmann_km_s"] for each in transfers])
    one_lost = _dense(survey.name, survey.availability_one_lost, survey.longest_outage_one_lost)
    entry = {
        **json.loads(intact(job.layout.file("verdict", name)).read_text(encoding="utf-8")),
        "method": design.method,
        "goal": design.goal,
        "pattern": design.pattern,
        "shells": len(design.shell_number),
        "planes": int(design.planes),
        "radius_km": rounded(np.mean, a, 3),
        "altitude_km": rounded(np.mean, a - job.study.earth.radius_km, 3),
        "inclination_deg": rounded(np.mean, np.degrees(inclination), 4),
        "matched_in_orbit": None if design.matched is None else int(design.matched),
        "planner": manifest.attributes["planner"],
        "launches": [launch.id for launch in stored_launches(manifest, "launch_")],
        "median_delta_v_m_s": rounded(np.median, 1e3 * delta_v, 3),
        "median_over_hohmann": rounded(np.median, delta_v / np.maximum(hohmann, 1e-9), 5),
        "limits": design.limits,
        "dense": _dense(survey.name, survey.availability, survey.longest_outage),
        "dense_one_lost": {"satellite": survey.lost_satellite or None, **one_lost},
    }
    if job.study.physics == "real":
        failing = FailuresRecord.of(job.read(job.layout.file("failures", name)))
        entry["worst_site_availability_at_3_percent"] = round(failing.by_site(USUAL_PERCENT_A_YEAR).min(), 9)
        flow = CashFlowRecord.of(job.read(job.layout.file("cash_flow", name)))
        entry |= {
            "programme_cost": round(flow.cost.sum(), 6),
            "present_value": round(flow.present_value.sum(), 6),
        }
        passing = Passing.of(job.read(job.layout.file("plan", name)))
        entry["closest_approach_in_deployment_km"] = round(passing.distance, 3) if passing.first else None
        if luck := failing.bad_luck:
            entry |= {
                "worst_year_median": round(luck.worst_year(50), 9),
                "worst_year_p10": round(luck.worst_year(10), 9),
            }
    if alone := survey.alone:
        entry["existing_alone"] = _dense(
            survey.name, alone.availability_without, alone.longest_outage_without
        )
    return entry


def _dense(sites: np.ndarray, shares: np.ndarray, outages: np.ndarray) -> dict[str, Any]:
    return {
        "availability": float(shares.mean()),
        "worst_site": sites[np.argmin(shares)] if shares.min() < 1.0 else None,
        "worst_site_availability": float(shares.min()),
        "longest_outage_s": float(outages.max()),
    }
