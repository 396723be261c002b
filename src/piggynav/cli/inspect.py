"""`piggynav sites` and `piggynav launches`."""

import math
from argparse import Namespace
from dataclasses import replace

from piggynav.cli.options import study_of
from piggynav.formats.inputs.launches import read_launches
from piggynav.formats.inputs.sites import read_sites
from piggynav.formats.listings import launches_csv, sites_csv


def sites(arguments: Namespace) -> int:
    print(sites_csv(read_sites(study_of(arguments, sites=arguments.file).sites)), end="")
    return 0


def launches(arguments: Namespace) -> int:
    study = study_of(arguments, launches=arguments.file)
    flight = study.to_flight()
    offered = read_launches(
        study.launches, flight, study.rides.piggyback_seats, study.costs.piggyback, study.costs.unit
    )
    # The default schedule is the competition's, long past, so by itself it calls no ride too late.
    if not arguments.study and not any(each.strip().startswith("schedule") for each in arguments.set):
        flight = replace(flight, end=math.inf)
    print(launches_csv(offered, flight), end="")
    return 0
