# piggynav: from sites and launches to a verified constellation. Under results_dir:
#
#   report.html, summary.json, figures/, tables/     the answer
#   archive.nc                                       the whole study in one file
#   sites.nc, launches.nc, existing.nc               the inputs, as understood
#   search_space.nc                                  inclination and bounds
#   NAME/design.nc, gdop.nc, availability.nc         each design and its coverage
#   NAME/failures.csv, failures.nc                   its years at each rate of failure, and bad luck
#   NAME/cash_flow.csv, sooner.csv                   its costs by year; the cost of each earlier date
#   NAME/front.csv, front.nc, front/                 cost against service, for `goal: front`
#   NAME/manifest.csv, transfers/*.nc, plan.nc       who rides what, and every burn
#   NAME/constellation.txt, transfer.txt             the submission
#   NAME/verdict.json                                the proof
#   NAME/burns.csv, constellation.omm.xml, deployment.czml, trajectories.oem.zip, fleet.txt
#   NAME/launch_risk.csv, rollout.csv, timeline.nc   slips and failures; the service by date
#   trades.csv, trades.nc, trades.d/CASE/            each case of a trade
#   logs/, benchmarks/                               one file a job
#   outdated.d/DATE.N/                               results that are no longer current
#
# The study is `config`, or else config.yaml. `StudyWorkflow` lays it over the presets, validates it, and
# gives each rule only the settings that it reads and a hash of the code that it runs.

from piggynav.locations import WORKFLOW
from piggynav.runner.study_workflow import StudyWorkflow
from piggynav.settings.stages import STAGES

study = StudyWorkflow(workflow, config)
STAGE = "{params.command} --settings {params.settings:q} --log {log:q}"
ENVIRONMENT = str(WORKFLOW / "envs" / "environment.yaml")


wildcard_constraints:
    design=study.named("plan_manifest"),
    case=r"[\w.-]+",
    satellite=r"\d\d\d+",


include: "workflow/rules/common.smk"
include: "workflow/rules/inputs.smk"
include: "workflow/rules/stages.smk"
include: "workflow/rules/report.smk"


# Everything is listed, so that a file that was deleted is noticed.
rule all:
    default_target: True
    input:
        study.all_results(),
        [study.marker("figures"), study.marker("tables")],
        transfers_for("pack_archive"),


study.ready()


onstart:
    study.course.start_jobs()


onerror:
    study.course.fail(log)
