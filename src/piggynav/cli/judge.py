"""`piggynav evaluate` and `piggynav verify`."""

import json
import os
from argparse import Namespace
from pathlib import Path
from typing import Any

from piggynav.cli.options import study_of
from piggynav.errors import InputError
from piggynav.formats.atomic import checksum, replacing
from piggynav.formats.inputs.sites import read_sites
from piggynav.settings.study import SERVICE
from piggynav.verification.standing import miss_in_words

_NO_FIGURE = {
    "max_gdop": "no fix at some sample",
    "mean": "no fix at any sample",
    "p95": "no fix at over 5% of the samples",
}


def evaluate(arguments: Namespace) -> int:
    from piggynav.coverage.appraisal import appraise
    from piggynav.formats.inputs.constellations import read_any_constellation
    from piggynav.formats.inputs.own_satellites import read_existing

    if arguments.life_years is not None:
        arguments.set.append(f"mission.life_years={arguments.life_years}")
    study = study_of(arguments, sites=arguments.sites)
    service, sites, existing = study.to_service(), read_sites(study.sites), read_existing(study)
    radius = (
        arguments.radius_km if arguments.altitude_km is None else service.earth.radius + arguments.altitude_km
    )
    constellation = read_any_constellation(
        arguments.constellation, service, radius, arguments.star, arguments.match
    )
    sources = (study.sites, *study.existing, study.mission.in_orbit)
    named = (arguments.constellation, *(source.file for source in sources if source))
    read = [Path(name) for name in named if name and os.path.isfile(name)]  # noqa: PTH113
    _check_outputs({"--out": arguments.out, "--plot": arguments.plot}, read)

    appraisal = appraise(constellation, sites, service, existing)
    if arguments.out:
        from piggynav.coverage.cube import dop_cube
        from piggynav.formats.stored.netcdf import Provenance, write_dataset

        cube = dop_cube(constellation, sites, service, existing)
        settings = study.model_dump(mode="json", include=set(SERVICE), exclude={"mission": {"in_orbit"}})
        provenance = Provenance(study.seed, settings, {path.name: checksum(path) for path in read})
        write_dataset(arguments.out, "Dilution of precision", cube, provenance, checksummed=False)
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
    _show({"satellites": len(constellation), **appraisal.figures}, arguments.json)
    return 0


def _check_outputs(outputs: dict[str, Path | None], read: list[Path]) -> None:
    taken = [path.resolve() for path in read]
    for option, path in outputs.items():
        if path and (path.is_dir() or path.resolve() in taken):
            raise InputError(path, None, f"{option} should name a new file, not a folder or an input")
        if path and option == "--plot" and path.suffix.lower() != ".png":
            raise InputError(path, None, "the map is a PNG picture, so its name should end in .png")
        taken += [path.resolve()] if path else []


def verify(arguments: Namespace) -> int:
    from piggynav.formats.inputs.launches import read_launches
    from piggynav.formats.inputs.own_satellites import read_existing
    from piggynav.formats.inputs.submission import read_constellation, read_transfer
    from piggynav.verification.verify import verify

    study = study_of(arguments, sites=arguments.sites, launches=arguments.launches)
    flight = study.to_flight()
    verdict = verify(
        read_constellation(arguments.constellation),
        read_transfer(arguments.transfer),
        read_sites(study.sites),
        read_launches(
            study.launches, flight, study.rides.piggyback_seats, study.costs.piggyback, study.costs.unit
        ),
        flight,
        study.to_market(),
        study.to_service(),
        study.to_tolerances(),
        read_existing(study),
    )
    figures = verdict.as_dict()
    if not arguments.json:
        if miss := miss_in_words(figures):
            print(f"The constellation {miss}")
        del figures["shortfalls"]
    _show(figures, arguments.json)
    return 0 if verdict.valid else 1


def _show(figures: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print(json.dumps(figures, ensure_ascii=False, allow_nan=False))
        return
    for name, value in figures.items():
        if isinstance(value, list):
            print(f"{name:<25}{len(value)}", *(f"  {item}" for item in value), sep="\n")
        elif isinstance(value, bool):
            print(f"{name:<25}{'yes' if value else 'NO'}")
        elif value is None:
            print(f"{name:<25}{_NO_FIGURE.get(name, 'none')}")
        else:
            print(f"{name:<25}{value:.7g}" if isinstance(value, float) else f"{name:<25}{value}")
