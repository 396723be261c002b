"""The public Python interface, for scripts and notebooks. Every other module is internal."""

import atexit
import math
import shutil
import tempfile
from collections.abc import Mapping
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import xarray as xr

from piggynav.coverage.appraisal import appraise
from piggynav.coverage.cube import dop_cube
from piggynav.errors import InputError, PiggynavError
from piggynav.formats.burn_plan import burn_plan_csv
from piggynav.formats.ccsds_writer import oem_text, omm_text
from piggynav.formats.czml import czml_text
from piggynav.formats.inputs.constellations import read_any_constellation, service_from
from piggynav.formats.inputs.own_satellites import read_existing
from piggynav.formats.inputs.sites import read_sites
from piggynav.formats.inputs.study_file import load_study
from piggynav.formats.stored import archive, results
from piggynav.formats.stored.results import DesignResults, Results
from piggynav.settings.methods import Report
from piggynav.settings.required import Purpose

__all__ = [
    "DesignResults",
    "InputError",
    "PiggynavError",
    "Results",
    "burn_plan_csv",
    "czml_text",
    "evaluate",
    "oem_text",
    "omm_text",
    "open_results",
    "write_report",
]


def evaluate(
    constellation: str | PathLike[str],
    *,
    study: str | PathLike[str] | None = None,
    radius_km: float | None = None,
    star: bool = False,
    match: str | None = None,
    **settings: Any,
) -> xr.Dataset:
    """A constellation's DOP over site and time, with its availability and other figures as attributes.

    `constellation` is a constellation.txt, a design.nc, a TLE or OMM file (`match` keeps some of its names),
    or Walker notation with altitudes or with `radius_km` (`star` spreads its planes over 180°). The rules and
    sites are the defaults, then those of the `study` file, then `settings`, which take the names and sections
    of a study file:

        evaluate("56: 24/3/1", radius_km=29600, sites="cities.csv", requirement={"limit": 4})
    """
    chosen = load_study([Path(study)] if study else [], _plain(settings), purpose=Purpose.EVALUATE)
    service, sites, existing = chosen.to_service(), read_sites(chosen.sites), read_existing(chosen)
    satellites = read_any_constellation(fspath(constellation), service, radius_km, star, match)
    service = service_from(chosen, satellites)
    cube, appraisal = (
        dop_cube(satellites, sites, service, existing).compute(),
        appraise(satellites, sites, service, existing),
    )
    figures = {"satellites": len(satellites), **appraisal.figures}
    cube["availability"] = (
        "site",
        appraisal.shares,
        {"long_name": "share of the times that pass", "units": "1"},
    )
    # An attribute can be neither None nor a truth value.
    figures["meets_requirement"] = int(figures["meets_requirement"])
    return cube.assign_attrs({name: math.inf if value is None else value for name, value in figures.items()})


def open_results(path: str | PathLike[str]) -> Results:
    """A finished study, from its `results_dir` or from its archive.nc, whose checksums are tested first."""
    if not Path(path).is_file():
        return results.open_results(Path(path))
    folder = Path(tempfile.mkdtemp(prefix="piggynav-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)  # cubes and transfers are read on demand
    archive.unpack(Path(path), folder)
    return results.open_results(folder)


def write_report(
    results: Results, report_settings: Report | Mapping[str, Any], folder: str | PathLike[str]
) -> None:
    """Draw report.html, figures/ and tables/ in `folder`. The settings are a study's `report` section.

    It replaces only an earlier report's files, and raises `InputError` if any other is in the way.
    """
    from piggynav.report import page  # matplotlib is slow to import

    page.write_report(results, Report.model_validate(report_settings), Path(folder))


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return fspath(value) if isinstance(value, PathLike) else value
