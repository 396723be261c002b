"""Measures a design, and every size that its search tried, at times that no search saw."""

from piggynav.coverage.availability import Availability, Survey
from piggynav.formats.stored.inputs import stored_sites, stored_systems
from piggynav.formats.stored.netcdf import Variable
from piggynav.formats.stored.orbits import stored_elements
from piggynav.mission.sampling import standard_error
from piggynav.parallel import threaded
from piggynav.runner.job import Job


def run(job: Job) -> None:
    design, sites, existing = (
        job.read("design"),
        stored_sites(job.read("sites")),
        stored_systems(job.read("existing")),
    )
    survey = Survey(sites, job.study.to_service(), existing, threaded(job.threads))
    elements = stored_elements(design)
    lost, degraded = survey.worst_loss(elements)
    whole, *alone = survey.availability([elements, *([elements[:0]] if existing else [])])
    variables = {
        "name": Variable("site", sites.names, "site name", None),
        "step": Variable("", survey.service.sampling.dense_step, "step of the dense grid", "s"),
        "times": Variable("", len(survey.times), "times on which availability was counted"),
        "lost_satellite": Variable(
            "", lost + 1, "the satellite whose loss fails the most samples; 0 if there is none"
        ),
        **_by_site(whole, "", ""),
        **_by_site(degraded, "_one_lost", ", with that satellite lost"),
        **(_by_site(alone[0], "_without", ", of the existing systems alone") if alone else {}),
    }
    if survey.years:
        error = standard_error(whole.share, len(survey.times))
        variables |= {
            "availability_error": Variable("site", error, "standard error of the availability"),
            "availability_by_year": Variable(
                "site year", whole.by_year, "availability in each year of service"
            ),
            "year_times": Variable(
                "year", [len(year) for year in survey.years], "times counted in that year"
            ),
        }
    if "size_satellites" in design.values:
        counts = design["size_satellites"]
        sizes = [rows[:count] for rows, count in zip(stored_elements(design, "size_"), counts, strict=True)]
        shares = survey.rough_shares(sizes)
        variables["size_availability"] = Variable(
            "size", shares.mean(axis=1), "mean availability of each size"
        )
        variables["size_weighted_availability"] = Variable(
            "size", sites.weighted_mean(shares), "the same by weight"
        )
        variables["size_worst_availability"] = Variable("size", shares.min(axis=1), "that of its worst site")
    job.write("availability", "Availability and outages", variables)


def _by_site(measured: Availability, suffix: str, case: str) -> dict[str, Variable]:
    return {
        f"availability{suffix}": Variable("site", measured.share, f"share of the times that pass{case}"),
        f"longest_outage{suffix}": Variable("site", measured.longest_outage, f"longest outage{case}", "s"),
    }
