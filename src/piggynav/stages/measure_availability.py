"""Measures a design, and every size that its search tried, on the dense grid."""

import numpy as np

from piggynav.coverage.availability import Availability, DenseGrid
from piggynav.formats.stored.inputs import stored_sites, stored_systems
from piggynav.formats.stored.netcdf import Variable
from piggynav.formats.stored.orbits import stored_elements
from piggynav.parallel import threaded
from piggynav.runner.job import Job


def run(job: Job) -> None:
    design, sites, existing = (
        job.read("design"),
        stored_sites(job.read("sites")),
        stored_systems(job.read("existing")),
    )
    grid = DenseGrid(sites, job.study.to_service(), existing, threaded(job.threads))
    elements = stored_elements(design)
    lost, degraded = grid.worst_loss(elements)
    whole, *alone = grid.availability([elements, *([elements[:0]] if existing else [])])
    variables = {
        "name": Variable("site", sites.names, "site name", None),
        "step": Variable("", grid.service.dense_step, "step of the dense grid", "s"),
        "times": Variable("", len(grid.times), "times in the dense grid"),
        "lost_satellite": Variable("", lost + 1, "the satellite whose loss fails the most samples"),
        **_by_site(whole, "", ""),
        **_by_site(degraded, "_one_lost", ", with that satellite lost"),
        **(_by_site(alone[0], "_without", ", of the existing systems alone") if alone else {}),
    }
    if "size_satellites" in design.values:
        counts = design["size_satellites"]
        sizes = [rows[:count] for rows, count in zip(stored_elements(design, "size_"), counts, strict=True)]
        shares = np.array([each.share for each in grid.availability(sizes)])
        variables["size_availability"] = Variable(
            "size", shares.mean(axis=1), "mean availability of each size"
        )
        variables["size_worst_availability"] = Variable("size", shares.min(axis=1), "that of its worst site")
    job.write("availability", "Availability on the dense grid", variables)


def _by_site(measured: Availability, suffix: str, case: str) -> dict[str, Variable]:
    return {
        f"availability{suffix}": Variable("site", measured.share, f"share of the times that pass{case}"),
        f"longest_outage{suffix}": Variable("site", measured.longest_outage, f"longest outage{case}", "s"),
    }
