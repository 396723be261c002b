"""`piggynav evaluate` and `piggynav verify`."""

import json
from argparse import Namespace
from pathlib import Path
from typing import Any

from piggynav.cli.options import study_of
from piggynav.errors import InputError
from piggynav.formats.atomic import checksum
from piggynav.formats.inputs.element_sets import read_system
from piggynav.formats.inputs.sites import read_sites
from piggynav.settings.study import SERVICE
from piggynav.verification.standing import miss_in_words


def evaluate(arguments: Namespace) -> int:
    from piggynav.coverage.cube import dop_cube, headline
    from piggynav.formats.inputs.constellations import read_any_constellation
    from piggynav.formats.stored.netcdf import Provenance, write_dataset

    study = study_of(arguments, sites=arguments.sites)
    service, sites = study.to_service(), read_sites(study.sites)
    radius = (
        arguments.radius_km if arguments.altitude_km is None else service.earth.radius + arguments.altitude_km
    )
    constellation = read_any_constellation(arguments.constellation, service, radius, arguments.star)
    cube = dop_cube(
        constellation,
        sites,
        service,
        [read_system(source, study.schedule.service_start) for source in study.existing],
    )
    if arguments.out:
        named = (arguments.constellation, study.sites.file, *(source.file for source in study.existing))
        read = [Path(name) for name in named if name and Path(name).is_file()]
        if arguments.out.is_dir() or any(arguments.out.resolve() == path.resolve() for path in read):
            raise InputError(arguments.out, None, "--out should name a new file, not a folder or an input")
        settings = study.model_dump(mode="json", include=set(SERVICE))
        provenance = Provenance(study.seed, settings, {path.name: checksum(path) for path in read})
        write_dataset(arguments.out, "Dilution of precision", cube, provenance, checksummed=False)
    _show({"satellites": len(constellation), **headline(cube, service)}, arguments.json)
    return 0


def verify(arguments: Namespace) -> int:
    from piggynav.formats.inputs.launches import read_launches
    from piggynav.formats.inputs.submission import read_constellation, read_transfer
    from piggynav.verification.verify import verify

    study = study_of(arguments, sites=arguments.sites, launches=arguments.launches)
    flight = study.to_flight()
    verdict = verify(
        read_constellation(arguments.constellation),
        read_transfer(arguments.transfer),
        read_sites(study.sites),
        read_launches(study.launches, flight, study.rides.piggyback_seats, study.costs.piggyback),
        flight,
        study.to_market(),
        study.to_service(),
        study.to_tolerances(),
        [read_system(source, study.schedule.service_start) for source in study.existing],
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
            print(f"{name:<25}{'no fix at some sample' if name == 'max_gdop' else 'none'}")
        else:
            print(f"{name:<25}{value:.7g}" if isinstance(value, float) else f"{name:<25}{value}")
