"""`piggynav sites` and `piggynav launches`."""

import math
from argparse import Namespace
from dataclasses import replace

from piggynav.cli.options import study_of
from piggynav.formats.inputs.sites import read_sites
from piggynav.formats.listings import launches_csv, sites_csv
from piggynav.settings.required import Purpose


def sites(arguments: Namespace) -> int:
    study, _ = study_of(arguments, Purpose.SITES, sites=arguments.file)
    print(sites_csv(read_sites(study.sites)), end="")
    return 0


def launches(arguments: Namespace) -> int:
    from piggynav.formats.inputs.launches import offered_launches

    study, _ = study_of(arguments, Purpose.LAUNCHES, launches=arguments.file)
    flight, offered = study.to_flight(), offered_launches(study)
    # The default schedule is the competition's, long past, so by itself it calls no ride too late.
    if not arguments.study and not any(each.strip().startswith("schedule") for each in arguments.set):
        flight = replace(flight, end=math.inf)
    print(launches_csv(offered, flight), end="")
    return 0
