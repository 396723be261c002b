"""Writes summary.json: the headline figures of every design."""

import json
from typing import Any

import numpy as np

import piggynav
from piggynav.atomic import intact
from piggynav.formats.stored.netcdf import FORMAT_VERSION, Stored, rounded
from piggynav.mission.launch import rides_in_words
from piggynav.runner.job import Job
from piggynav.settings.defaults import Uses, defaults_taken, turned_off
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
    launches, sites, existing = job.read("launches"), job.read("sites"), job.read("existing")
    usable = launches["usable"] == 1
    uses = Uses(
        mask=bool(np.isnan(sites["mask"]).any()),
        seats=bool((usable & (launches["seats_known"] == 0)).any()),
        existing=bool(len(existing["system_name"])),
    )
    return {
        "physics": job.study.physics,
        "defaults": defaults_taken(job.settings, job.settings["left_out"], uses),
        "turned_off": turned_off(job.settings),
        "rides": len(usable),
        "usable_rides": int(usable.sum()),
        "rides_in_words": rides_in_words(
            dict(zip(launches["id"], launches["unusable_because"], strict=True))
        ),
        "in_orbit": len(existing.values.get("flying_a", ())),
        "already_met": bool(job.read("search_space")["already_met"]),
    }


def _summary(job: Job, name: str) -> dict[str, Any]:
    design, manifest, dense = (
        job.read(job.layout.file(kind, name)) for kind in ("design", "manifest", "availability")
    )
    transfers = [job.read(job.layout.transfer(name, k)) for k in manifest["satellite"]]
    delta_v = np.array([transfer["delta_v"] for transfer in transfers])
    hohmann = np.array([transfer.attributes["hohmann_km_s"] for transfer in transfers])
    return {
        **json.loads(intact(job.layout.file("verdict", name)).read_text(encoding="utf-8")),
        "method": design.attributes["method"],
        "goal": design.attributes.get("goal", "cost"),
        "pattern": design.attributes["pattern"],
        "shells": int(design["shell"].max(initial=0)),
        "planes": int(design.attributes["planes"]),
        "radius_km": rounded(np.mean, design["a"], 3),
        "altitude_km": rounded(np.mean, design["a"] - job.study.earth.radius_km, 3),
        "inclination_deg": rounded(np.mean, np.degrees(design["inclination"]), 4),
        "matched_in_orbit": int(design.attributes["matched"]) if "matched" in design.attributes else None,
        "planner": manifest.attributes["planner"],
        "launches": manifest["launch_id"].tolist(),
        "median_delta_v_m_s": rounded(np.median, 1e3 * delta_v, 3),
        "median_over_hohmann": rounded(np.median, delta_v / np.maximum(hohmann, 1e-9), 5),
        "dense": _dense(dense, ""),
        **({"existing_alone": _dense(dense, "_without")} if "availability_without" in dense.values else {}),
        "limits": design.attributes.get("limits", ""),
        "dense_one_lost": {"satellite": int(dense["lost_satellite"]) or None, **_dense(dense, "_one_lost")},
    }


def _dense(dense: Stored, suffix: str) -> dict[str, Any]:
    shares = dense[f"availability{suffix}"]
    return {
        "availability": float(shares.mean()),
        "worst_site": dense["name"][np.argmin(shares)] if shares.min() < 1.0 else None,
        "worst_site_availability": float(shares.min()),
        "longest_outage_s": float(dense[f"longest_outage{suffix}"].max()),
    }
