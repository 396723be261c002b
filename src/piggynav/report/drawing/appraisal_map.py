"""The map of `piggynav evaluate --plot`."""

from typing import NamedTuple

import numpy as np

from piggynav.coverage.appraisal import Appraisal
from piggynav.coverage.sites import Sites
from piggynav.mission.service import Service
from piggynav.report import wording
from piggynav.report.drawing.canvas import finish, style
from piggynav.report.drawing.geography import COAST_CREDIT
from piggynav.report.drawing.site_maps import shaded_map
from piggynav.report.lettering import Lettering


class _Backdrop(NamedTuple):
    lettering: Lettering
    synthetic: str


def appraisal_map(
    name: str, sites: Sites, service: Service, appraisal: Appraisal, sites_file: str | None, synthetic: bool
) -> bytes:
    """A PNG of each site's availability from the constellation of this name."""
    worst = int(np.argmin(appraisal.shares))
    backdrop = _Backdrop(Lettering.for_texts([name, sites.names[worst]]), "inputs" if synthetic else "")
    when = (
        f"over {wording.span(service.sampling.life)}" if appraisal.over_the_life else "at the sampled times"
    )
    with style(backdrop):
        places = np.degrees(sites.longitude), np.degrees(sites.latitude)
        label = backdrop.lettering.label(sites.names[worst], f"Site {worst + 1}")
        figure = shaded_map(*places, appraisal.shares, appraisal.served, service.availability, when, label)
        title = (
            f"{backdrop.lettering.label(name, 'The constellation', 60)}: "
            f"{wording.asked(service.metric).rstrip(',')}"
        )
        masks = f"Mask {np.degrees(service.measurement.mask):.4g}°"
        masks += "." if np.isnan(sites.mask).all() else ", or the site's own."
        masks += " Skylines count." if sites.skylines else ""
        return finish(
            figure, backdrop, "", title, "", f"{masks} {wording.site_credit(sites_file)} {COAST_CREDIT}"
        ).png
