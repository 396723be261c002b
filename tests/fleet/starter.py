"""The starter's sites and rides, and plain Walker patterns to put on them."""

import math

import numpy as np

from piggynav.deployment.offer import Offer
from piggynav.formats.inputs.launches import offered_launches
from piggynav.formats.inputs.study_file import load_study
from piggynav.locations import WORKFLOW

STARTER = WORKFLOW / "studies/template/study.yaml"
ELECTRIC = "spacecraft={dry_mass_kg: 137, fuel_kg: 13, isp_s: 1500, thrust_mn: 15, duty_percent: 80}"


def starter(*assignments):
    study = load_study([STARTER], assignments=assignments)
    planner = study.designs["best"].planner
    return study, Offer.of(offered_launches(study), study.to_flight(), study.to_market(), planner)


def walker(total=108, planes=36, phasing=7, altitude=1150.0, inclination=97.7):
    plane, slot = np.divmod(np.arange(total), total // planes)
    elements = np.tile([6378.137 + altitude, 0.0, np.radians(inclination), 0.0, 0.0, 0.0], (total, 1))
    elements[:, 3], elements[:, 5] = (
        math.tau * plane / planes,
        math.tau * (slot * planes + phasing * plane) / total,
    )
    return elements
