"""The public Python interface, for scripts and notebooks. Every other module is internal."""

import atexit
import math
from collections.abc import Mapping
from contextlib import ExitStack
from numbers import Integral
from os import PathLike, fspath
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import xarray as xr

from piggynav.coverage.appraisal import appraise, flattened, with_failures
from piggynav.coverage.cube import dop_cube, measures_in
from piggynav.errors import InputError, PiggynavError
from piggynav.formats.burn_plan import burn_plan_csv
from piggynav.formats.ccsds_writer import oem_text, omm_text
from piggynav.formats.czml import czml_text
from piggynav.formats.inputs.constellations import read_any_constellation, service_from
from piggynav.formats.inputs.frames import as_plain_settings
from piggynav.formats.inputs.own_satellites import read_existing
from piggynav.formats.inputs.sites import read_sites
from piggynav.formats.inputs.study_file import load_study
from piggynav.formats.stored import archive, results
from piggynav.formats.stored.results import DesignResults, Results, constellation_in, sites_in
from piggynav.mission.constellation import Constellation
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
    "run_study",
    "write_report",
]

_ORIGIN = "the arguments"


def evaluate(
    constellation: str | PathLike[str] | Constellation | DesignResults | xr.Dataset,
    *,
    study: str | PathLike[str] | None = None,
    radius_km: float | None = None,
    star: bool = False,
    match: str | None = None,
    **settings: Any,
) -> xr.Dataset:
    """A constellation's DOP over site and time, with its availability and other figures as attributes.

    `constellation` is a constellation.txt, a design.nc, a TLE or OMM file (`match` keeps some of its names),
    Walker notation with altitudes or with `radius_km` (`star` spreads its planes over 180°), or a design
    from `Results`. The rules and sites are the defaults, then those of the `study` file, then `settings`,
    which take the names and sections of a study file:

        evaluate("56: 24/3/1", radius_km=29600, sites="cities.csv", requirement={"limit": 4})
    """
    with as_plain_settings(_with_site_records(settings)) as plain:
        chosen = load_study([Path(study)] if study else [], plain, origin=_ORIGIN, purpose=Purpose.EVALUATE)
        service, sites, existing = chosen.to_service(), read_sites(chosen.sites), read_existing(chosen)
    if isinstance(constellation, str | PathLike):
        satellites = read_any_constellation(fspath(constellation), service, radius_km, star, match)
    elif radius_km is not None or star or match is not None:
        raise InputError(_ORIGIN, None, "radius_km, star and match apply only to Walker notation or a file")
    else:
        satellites = _constellation_of(constellation)
    service = service_from(chosen, satellites)
    cube = dop_cube(satellites, sites, service, existing).compute()
    appraisal = appraise(satellites, sites, service, existing, measures_in(cube, service.metric))
    failing = with_failures(satellites, sites, service, existing, chosen.to_flight())
    figures = {"satellites": len(satellites), **flattened(appraisal.figures), **failing}
    cube["availability"] = (
        "site",
        appraisal.shares,
        {"long_name": "share of the times that pass", "units": "1"},
    )
    # An attribute can be neither None nor a truth value.
    figures |= {name: int(value) for name, value in figures.items() if isinstance(value, bool)}
    return cube.assign_attrs({name: math.inf if value is None else value for name, value in figures.items()})


def run_study(
    study: str | PathLike[str] | None = None,
    *,
    cores: int | None = None,
    results_dir: str | PathLike[str] | None = None,
    **settings: Any,
) -> Results:
    """Design, fly and verify a study in this process, on all cores unless `cores` says otherwise.

    `settings` lie over the `study` file, and `sites` and `launches` may be pandas frames. The results are
    kept only if `results_dir` is given here. No report is drawn: `write_report` does that.

        run_study("study.yaml", requirement={"limit": 5}, sites=frame)
    """
    from piggynav.runner.in_process import run_in_process
    from piggynav.runner.machine import usable_cores
    from piggynav.runner.prepared import prepare
    from piggynav.runner.request import requested_layers

    if cores is not None and not (isinstance(cores, Integral) and cores >= 1):
        raise InputError(_ORIGIN, "cores", f"should be a whole number from 1 (found {cores!r})")
    with ExitStack() as temporary, as_plain_settings(_with_site_records(settings)) as plain:
        folder = _temporary_folder(temporary) if results_dir is None else Path(results_dir)
        layers = requested_layers(
            [Path(study)] if study else [], plain | {"results_dir": str(folder)}, _ORIGIN
        )
        usable = usable_cores()
        run_in_process(prepare(layers), min(cores or usable, usable), results_dir is not None)
        return _opened(folder.absolute(), temporary)


def open_results(path: str | PathLike[str]) -> Results:
    """A finished study, from its `results_dir` or from its archive.nc, whose checksums are tested first."""
    if not Path(path).is_file():
        return results.open_results(Path(path))
    with ExitStack() as temporary:
        folder = _temporary_folder(temporary)
        archive.unpack(Path(path), folder)
        return _opened(folder, temporary)


def write_report(
    results: Results, report_settings: Report | Mapping[str, Any], folder: str | PathLike[str]
) -> None:
    """Draw report.html, figures/ and tables/ in `folder`. The settings are a study's `report` section.

    It replaces only an earlier report's files, and raises `InputError` if any other is in the way.
    """
    from piggynav.report import page  # matplotlib is slow to import

    page.write_report(results, Report.model_validate(report_settings), Path(folder))


def _constellation_of(given: Any) -> Constellation:
    if isinstance(given, DesignResults):
        return given.constellation
    if isinstance(given, xr.Dataset) and {"epoch", "a"} <= set(given.variables):
        return constellation_in(given)
    if isinstance(given, Constellation):
        return given
    cause = f"should be a file, Walker notation or a design (found a {type(given).__name__})"
    raise InputError(_ORIGIN, "constellation", cause)


def _with_site_records(settings: dict[str, Any]) -> dict[str, Any]:
    given = settings.get("sites")
    return settings | {"sites": sites_in(given)} if isinstance(given, xr.Dataset) else settings


def _temporary_folder(temporary: ExitStack) -> Path:
    return Path(temporary.enter_context(TemporaryDirectory(prefix="piggynav-", ignore_cleanup_errors=True)))


def _opened(folder: Path, temporary: ExitStack) -> Results:
    """Cubes and transfers are read on demand, so a temporary folder lasts as long as the process."""
    opened = results.open_results(folder)
    atexit.register(temporary.pop_all().close)
    return opened
