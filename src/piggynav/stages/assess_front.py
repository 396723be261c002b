"""Writes the front of cost against service, and a constellation file for each of its designs."""

import numpy as np

from piggynav.atomic import write_text
from piggynav.coverage.availability import Survey
from piggynav.deployment.offer import Offer
from piggynav.design.front import judged_front
from piggynav.formats.csv_text import to_csv
from piggynav.formats.stored.design import stored_sizes
from piggynav.formats.stored.measures import FrontRecord
from piggynav.formats.stored.orbits import stored_elements
from piggynav.formats.stored.search import stored_manifest
from piggynav.formats.submission import constellation_text
from piggynav.mission.constellation import Constellation
from piggynav.orbits.earth import Earth
from piggynav.orbits.slots import plane_numbers, shell_numbers
from piggynav.parallel import threaded
from piggynav.runner.job import Job

_HEADER = (
    "cost",
    "satellites",
    "weighted_availability",
    "worst_site_availability",
    "file",
    "shells",
    "launches",
)


def run(job: Job) -> None:
    study, stored = job.study, job.read("manifest")
    offer = Offer.of(job.read_launches(), study.to_flight(), study.to_market(), stored.attributes["planner"])
    survey = Survey(job.read_sites(), study.to_service(), job.read_existing(), threaded(job.threads))
    manifest = stored_manifest(stored)
    front = judged_front(stored_sizes(job.read("design")), (stored_elements(stored), manifest), survey, offer)

    paths = [job.layout.front_design(job.design, number) for number in range(1, len(front) + 1)]
    for path, design in zip(paths, front, strict=True):
        write_text(
            path, constellation_text(Constellation(offer.flight.end, design.elements)), checksummed=True
        )
    sampling = survey.service.sampling
    record = FrontRecord(
        cost=np.array([each.manifest.cost for each in front]),
        satellites=np.array([offer.bought(len(each.elements)) for each in front]),
        weighted_availability=np.round([each.weighted_availability for each in front], 9),
        worst_site_availability=np.round([each.worst_site_availability for each in front], 9),
        file=np.array([path.relative_to(path.parent.parent).as_posix() for path in paths]),
        shells=np.array([_shells(each.elements, offer.flight.earth) for each in front]),
        launches=np.array([each.manifest.in_words() for each in front]),
        times=sampling.count_a_year(len(survey.sites))
        if offer.flight.mission.failures
        else len(survey.judged_times),
    )
    job.store("front", "Front of cost against service", record)
    job.write_text(
        "front_csv", to_csv(_HEADER, zip(*(getattr(record, name).tolist() for name in _HEADER), strict=True))
    )


def _shells(elements: np.ndarray, earth: Earth) -> str:
    """As in "48 in 3 planes at 97.5°, 1,200 km"."""
    shell = shell_numbers(elements)
    plane, said = plane_numbers(elements, shell), []
    for own in (shell == number for number in np.unique(shell)):
        a, e, inclination = np.median(elements[own, :3], axis=0)
        heights = " to ".join(dict.fromkeys(f"{a * (1.0 + x) - earth.radius:,.0f}" for x in (-e, e)))
        planes = f"{(count := len(np.unique(plane[own])))} plane{'s' * (count > 1)}"
        said.append(f"{own.sum()} in {planes} at {np.degrees(inclination):.1f}°, {heights} km")
    return "; ".join(said)
