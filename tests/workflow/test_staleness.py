"""A change reruns what it affects, and nothing else. Each test is a dry run on a copy of finished results."""

import os
import re
import shutil

import pytest
import yaml

from piggynav.formats.inputs.study_layers import study_layers
from piggynav.locations import TEMPLATE, WORKFLOW
from piggynav.runner.prepared import prepare

pytestmark = pytest.mark.xdist_group("tiny")

REPORT = {"write_report", "pack_archive"}
SUMMARIES = {"summarise_study", *REPORT}
AFTER_TRANSFERS = (
    "assemble_plan",
    "write_submission",
    "verify_submission",
    "export_design",
    "export_trajectories",
    "measure_rollout",
    "assess_launch_risk",
)
# A dry run cannot list the transfers of a manifest that is yet to be made.
AFTER_DESIGN = ("compute_gdop", "measure_availability", "plan_manifest", *AFTER_TRANSFERS)


def of(design, *rules):
    return {f"{rule} {design}" for rule in rules}


@pytest.fixture
def reruns(finished, piggynav):
    def dry_run(*arguments, **options):
        done = piggynav("run", "study.yaml", "--dry-run", *arguments, cwd=finished, **options)
        assert done.returncode == 0, done.stderr
        assert '{"' not in done.stdout
        jobs = re.findall(r"^(?:local)?(?:rule|checkpoint) (\w+):\n((?: .*\n)*)", done.stdout, re.MULTILINE)
        return {
            " ".join([rule, *re.findall(r"(?:design|satellite)=(\w+)", details)])
            for rule, details in jobs
            if rule != "all"
        }

    return dry_run


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def add(folder, lines):
    edit(folder / "study.yaml", "effort: quick", f"effort: quick\n{lines}")


def test_comments_key_order_cores_cluster_and_file_dates_rerun_nothing(finished, reruns):
    def backwards(value):
        return {k: backwards(value[k]) for k in reversed(value)} if isinstance(value, dict) else value

    study = backwards(yaml.safe_load((finished / "study.yaml").read_text()))
    study["cluster"] = {"slurm": {"jobs": 4}}
    (finished / "study.yaml").write_text("# A comment\n" + yaml.safe_dump(study, sort_keys=False))
    (finished / "sites.csv").touch()
    assert reruns("--cores", "32") == set()


def test_a_report_setting_reruns_the_report_and_the_archive(finished, reruns):
    add(finished, "report: {title: Another}")
    assert reruns() == REPORT


def test_a_range_error_reruns_only_the_summaries(finished, reruns):
    add(finished, "requirement: {range_error_m: 0.5}")
    assert reruns() == SUMMARIES


def test_figure_code_reruns_the_report_and_the_archive_but_a_comment_in_the_kernel_nothing(reruns, tmp_path):
    checkout = tmp_path / "checkout"
    for folder in ("src", "workflow", "studies", "envs"):
        shutil.copytree(WORKFLOW / folder, checkout / folder)
    for file in ("Snakefile", "config.yaml"):
        shutil.copy(WORKFLOW / file, checkout)
    for module, line in {
        "report/drawing/canvas": "MARGIN = 1",
        "coverage/kernel/dop": "# A comment",
        "runner/progress": "WIDTH = 1",
        "api": "EXTRA = 1",
    }.items():
        with (checkout / "src" / "piggynav" / f"{module}.py").open("a") as file:
            print(line, file=file)
    assert reruns(env=os.environ | {"PYTHONPATH": str(checkout / "src")}) == REPORT


def test_a_designs_settings_rerun_its_chain_and_the_summaries(finished, reruns):
    edit(finished / "study.yaml", "runs: 2", "runs: 3")
    assert reruns() == of("found", "search_design", *AFTER_DESIGN) | SUMMARIES


def test_a_new_design_runs_its_chain_and_the_summaries(finished, reruns):
    edit(finished / "study.yaml", "designs:\n", "designs:\n  new: {method: best}\n")
    assert reruns() == of("new", "search_design", *AFTER_DESIGN) | SUMMARIES
    assert {"search_design new", "summarise_study", "write_report"} <= reruns("results/tiny/report.html")


def test_a_planners_settings_rerun_its_transfers_and_what_follows(finished, reruns):
    add(finished, "planners: {five_impulse: {max_first_burn_m_s: 3}}")
    transfers = {f"plan_transfer given {k:03d}" for k in range(1, 9)}
    assert reruns() == transfers | of("given", *AFTER_TRANSFERS) | SUMMARIES


def test_a_site_reruns_what_reads_it_even_from_a_file_with_an_old_date(finished, reruns):
    edit(finished / "sites.csv", "39.91", "39.92")
    os.utime(finished / "sites.csv", (1e9, 1e9))
    assert reruns() == (
        {"ingest_sites", "reduce_search_space", *SUMMARIES}
        | of("found", "search_design", *AFTER_DESIGN)
        | of("given", "compute_gdop", "measure_availability", "verify_submission", "export_design")
        | of("given", "assess_launch_risk", "measure_rollout")
    )


def test_a_launch_reruns_what_reads_it(finished, reruns):
    launches = finished / "synthetic_launches.csv"
    launches.write_text("".join(launches.read_text().splitlines(keepends=True)[:-1]))
    assert reruns() == (
        {"ingest_launches", "reduce_search_space", *SUMMARIES}
        | of("found", "search_design", *AFTER_DESIGN)
        | of("given", "plan_manifest", *AFTER_TRANSFERS)
    )


def test_a_deleted_transfer_reruns_alone_with_what_follows(finished, reruns):
    (finished / "results/tiny/found/transfers/003.nc").unlink()
    assert reruns() == {"plan_transfer found 003"} | of("found", *AFTER_TRANSFERS) | SUMMARIES


def test_a_change_is_seen_in_results_that_snakemake_has_no_record_of(finished, reruns):
    shutil.rmtree(finished / ".snakemake")
    add(finished, "planners: {five_impulse: {max_first_burn_m_s: 3}}")
    transfers = {f"plan_transfer given {k:03d}" for k in range(1, 9)}
    assert reruns() == transfers | of("given", *AFTER_TRANSFERS) | SUMMARIES


@pytest.mark.parametrize(
    ("change", "spared"),
    [
        (
            "mission.failures.percent_a_year=4",
            {"ingest_launches", "reduce_search_space", "plan_manifest", "plan_transfer", "compute_gdop"},
        ),
        ("mission.failures.replacement_days=90", {"plan_manifest", "price_sooner", "assess_launch_risk"}),
        ("costs.budget=700", {"ingest_launches", "plan_manifest", "plan_transfer", "count_costs"}),
        ("costs.satellite=3", {"ingest_launches", "compute_gdop", "measure_availability"}),
    ],
)
def test_a_second_question_reaches_only_the_stages_that_depend_on_it(tmp_path, change, spared):
    def told(*changes):
        layers = study_layers([TEMPLATE / "study.yaml"], {"results_dir": str(tmp_path)}, changes)
        return {
            stage: prepare(layers).pipeline.settings_of(stage, "best")
            for stage in (*spared, "verify_submission")
        }

    before, after = told(), told(change)
    assert {stage for stage in before if before[stage] != after[stage]} == {"verify_submission"}


def test_a_given_designs_availability_is_kept_when_a_price_changes(finished, reruns):
    again = reruns("--config", "costs.satellite=0.06")
    assert "plan_manifest given" in again
    assert not again & of("given", "place_design", "compute_gdop", "measure_availability")
