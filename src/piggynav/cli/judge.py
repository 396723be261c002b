"""`piggynav evaluate` and `piggynav verify`."""

import json
import os
from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np

from piggynav.atomic import checksum, replacing
from piggynav.cli.options import study_of
from piggynav.formats.inputs.sites import read_sites
from piggynav.settings.defaults import Uses, assumptions_as_lines, defaults_taken, turned_off
from piggynav.settings.required import Purpose
from piggynav.settings.stages import SERVICE
from piggynav.settings.study import Study
from piggynav.verification.standing import Standing

_NO_FIGURE = {
    "max_gdop": "no fix at some sample",
    "mean": "no fix at any sample",
    "p95": "no fix at over 5% of the samples",
}


def evaluate(arguments: Namespace) -> int:
    from piggynav.cli.outputs import check_outputs
    from piggynav.coverage.appraisal import appraise, flattened, with_failures
    from piggynav.formats.inputs.constellations import read_any_constellation, service_from
    from piggynav.formats.inputs.own_satellites import read_existing

    if arguments.life_years is not None:
        arguments.set.append(f"mission.life_years={arguments.life_years}")
    study, left_out = study_of(arguments, Purpose.EVALUATE, sites=arguments.sites)
    service, sites, existing = study.to_service(), read_sites(study.sites), read_existing(study)
    radius = (
        arguments.radius_km if arguments.altitude_km is None else service.earth.radius + arguments.altitude_km
    )
    constellation = read_any_constellation(
        arguments.constellation, service, radius, arguments.star, arguments.match
    )
    service = service_from(study, constellation)
    sources = (study.sites, *study.existing, study.mission.in_orbit)
    named = (arguments.constellation, *(source.file for source in sources if source))
    read = [Path(name) for name in named if name and os.path.isfile(name)]  # noqa: PTH113
    read += [each.path for each in sites.profiles()[0] if each.path]
    check_outputs(arguments.out, arguments.plot, [*read, *filter(None, [arguments.study])])

    appraisal = appraise(constellation, sites, service, existing)
    if arguments.out:
        from piggynav.coverage.cube import dop_cube
        from piggynav.formats.stored.netcdf import CUBE_TITLE, Provenance, write_dataset

        cube = dop_cube(constellation, sites, service, existing)
        settings = study.model_dump(mode="json", include=set(SERVICE), exclude={"mission": {"in_orbit"}})
        provenance = Provenance(study.seed, settings, {path.name: checksum(path) for path in read})
        write_dataset(arguments.out, CUBE_TITLE, cube, provenance, checksummed=False)
    if arguments.plot:
        from piggynav.report.drawing.appraisal_map import appraisal_map

        name = (
            Path(arguments.constellation).name
            if Path(arguments.constellation) in read
            else arguments.constellation
        )
        synthetic = any(source.synthetic for source in sources if source)
        with replacing(arguments.plot) as scratch:
            scratch.write_bytes(appraisal_map(name, sites, service, appraisal, study.sites.file, synthetic))
    failing = with_failures(constellation, sites, service, existing, study.to_flight())
    figures = {"satellites": len(constellation), **appraisal.figures, **failing}
    _show(figures if arguments.json else flattened(figures), arguments.json)
    if not arguments.json:
        if failing:
            print("Every satellite is taken to work, but in the two figures of the worst year with failures.")
        uses = Uses(mask=bool(np.isnan(sites.mask).any()), seats=False, existing=bool(study.existing))
        _show_assumptions(
            study, left_out, uses, ("requirement.", "signal.", "mission.life_years", "mission.failures")
        )
    return 0


def verify(arguments: Namespace) -> int:
    from piggynav.formats.inputs.launches import offered_launches
    from piggynav.formats.inputs.own_satellites import read_existing
    from piggynav.formats.inputs.submission import read_submission
    from piggynav.verification.verify import verify

    study, left_out = study_of(arguments, Purpose.VERIFY, sites=arguments.sites, launches=arguments.launches)
    in_orbit = bool(study.existing or study.mission.in_orbit)
    submission = read_submission(
        arguments.constellation, arguments.transfer, in_orbit, study.physics == "real"
    )
    sites, launches = read_sites(study.sites), offered_launches(study)
    verdict = verify(
        *submission,
        sites,
        launches,
        study.to_flight(),
        study.to_market(),
        study.to_service(),
        study.to_tolerances(),
        read_existing(study),
    )
    figures = verdict.as_dict()
    if arguments.json:
        _show(figures, as_json=True)
    else:
        if miss := Standing.model_validate(figures).miss:
            print(f"The constellation {miss}")
        del figures["shortfalls"]
        _show(figures, as_json=False)
        seats = not all(launch.seats_known for launch in launches)
        _show_assumptions(
            study, left_out, Uses(bool(np.isnan(sites.mask).any()), seats, bool(study.existing))
        )
    return 0 if verdict.valid else 1


def _show_assumptions(study: Study, left_out: list[str], uses: Uses, read: tuple[str, ...] = ("",)) -> None:
    """Of the settings whose keys start in one of the ways in `read`."""
    settings = study.model_dump()
    defaults = defaults_taken(settings, [key for key in left_out if key.startswith(read)], uses)
    for line in assumptions_as_lines(defaults, [key for key in turned_off(settings) if key.startswith(read)]):
        print(line)


def _show(figures: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print(json.dumps(figures, ensure_ascii=False, allow_nan=False))
        return
    for name, value in figures.items():
        if isinstance(value, list):
            print(f"{name:<24} {len(value)}", *(f"  {item}" for item in value), sep="\n")
        elif isinstance(value, bool):
            print(f"{name:<24} {'yes' if value else 'NO'}")
        elif value is None:
            print(
                f"{name:<24} "
                f"{_NO_FIGURE.get(name, 'no fix' if name.endswith(('_median_m', '_p95_m')) else 'none')}"
            )
        else:
            print(f"{name:<24} {value:.7g}" if isinstance(value, float) else f"{name:<24} {value}")
