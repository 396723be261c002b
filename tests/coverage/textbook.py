"""The conventions of the worked cases: two-body motion, WGS84 sites, and the Earth's angle 0 at the start."""

import math
from dataclasses import dataclass, replace

import numpy as np

from piggynav.coverage.existing import Flying, System
from piggynav.coverage.kernel import Evaluator
from piggynav.coverage.plain_errors import plain_errors
from piggynav.coverage.sites import Sites
from piggynav.formats.inputs.study_file import load_study
from piggynav.mission.constellation import Constellation
from piggynav.orbits.time import greenwich_angle
from piggynav.verification.availability import Witness

from ..fleet.starter import walker as plain_walker

EARTH = {"mu_km3_s2": 398600.4418, "radius_km": 6378.137, "j2": 0.0, "flattening": 1 / 298.257223563}
START = load_study().schedule.service_start


def service_for(signal=None, earth=EARTH, **requirement):
    return load_study(
        overrides={"earth": earth, "requirement": requirement, "signal": signal or {}}
    ).to_service()


def walker(inclination, total, planes, phasing, altitude):
    elements = plain_walker(total, planes, phasing, altitude, inclination)
    elements[:, 3] += greenwich_angle(START)
    return elements


@dataclass(frozen=True, eq=False)
class Pattern(System):
    """An existing system whose `element_sets` are mean elements at the start."""

    def motion(self, service):
        return Flying(self.element_sets).motion(service)


def system(name, elements, **signal):
    return Pattern(name, tuple(map(str, range(len(elements)))), elements, **signal)


SITE = Sites(("site",), np.radians([40.0]), np.radians([10.0]), np.ones(1), np.zeros(1), np.full(1, np.nan))
SHELL = walker(53.0, 192, 12, 1, 1080.0)
GNSS = (system("E", walker(56.0, 24, 3, 1, 23222.0)), system("G", walker(55.0, 24, 6, 1, 20182.0)))


def shaded(*skylines, sites=SITE):
    return replace(sites, skylines=skylines)


def by_the_twin(elements, service, times, systems=(), sites=SITE):
    """East, north and up, [site, time, 3]."""
    limit, times = service.metric.errors[0], np.array(times, float)
    return plain_errors(limit, Constellation(START, elements), sites, service, times, systems)


def three_ways(elements, service, times, systems=(), sites=SITE):
    """By the twin, the kernel and the verifier: [(horizontal, vertical), site, time]."""
    times = np.array(times, float)
    east, north, up = np.moveaxis(by_the_twin(elements, service, times, systems, sites), -1, 0)
    kernel = Evaluator(sites, service, times, systems).measures(elements).errors[0]
    witness = Witness(elements, sites, service, systems).errors(service.metric.errors[0], times)
    return np.array([np.hypot(east, north), up]), kernel, witness


def as_two(east, north, up):
    return [math.hypot(east, north), up]
