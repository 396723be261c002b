"""piggynav as a module of someone else's workflow."""

import shutil

import pytest
import xarray as xr

from piggynav.locations import WORKFLOW

MODULE = """
module {name}:
    snakefile: {snakefile!r}
    config: {config}
    {more}

use rule * from {name} as {name}_*
"""


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(WORKFLOW / "studies" / "tiny", tmp_path / "theirs")


def module(name, config, more=""):
    return MODULE.format(name=name, snakefile=str(WORKFLOW / "Snakefile"), config=config, more=more)


@pytest.mark.xdist_group("tiny")
@pytest.mark.long
def test_the_tiny_study_runs_to_its_archive_from_the_config_that_it_is_given(
    folder, snakemake, piggynav, tiny_results
):
    (folder / "Snakefile").write_text('configfile: "study.yaml"\n' + module("nav", "config", 'prefix: "nav"'))
    # One design is at hand already, which spares its search. The other runs from its start.
    shutil.rmtree(shutil.copytree(tiny_results, folder / "nav/results/tiny") / "given")
    done = snakemake(cwd=folder)
    assert done.returncode == 0, done.stderr[-3000:]
    compared = piggynav(
        "archive", "compare", folder / "nav/results/tiny/archive.nc", tiny_results / "archive.nc"
    )
    assert compared.returncode == 0, compared.stdout
    assert "Report: nav/results/tiny/report.html" in done.stderr and not (folder / "results").exists()
    assert "Nothing to be done" in snakemake(cwd=folder).stderr


def test_two_studies_keep_apart_and_the_parents_rules_and_config_are_left_alone(folder, snakemake):
    studies = [
        module(name, {"study": "study.yaml", "results_dir": name, "seed": seed})
        for name, seed in (("a", 5), ("b", 6))
    ]
    theirs = 'rule both:\n    input: "a/sites.nc", "b/sites.nc"\n    output: "said.txt"\n'
    theirs += '    shell: "echo {config[word]} > {output}"\n'
    (folder / "Snakefile").write_text("".join(studies) + theirs)
    done = snakemake("both", "--config", "word=hello", cwd=folder)
    assert done.returncode == 0, done.stderr[-3000:]
    assert [xr.load_dataset(folder / name / "sites.nc").attrs["seed"] for name in "ab"] == [5, 6]
    assert (folder / "said.txt").read_text() == "hello\n"


def test_a_bad_setting_is_blamed_on_the_config(folder, snakemake):
    (folder / "Snakefile").write_text(module("nav", {"sed": 3}))
    done = snakemake(cwd=folder)
    assert done.returncode == 2 and "the workflow's config, sed: unknown setting" in done.stderr


@pytest.mark.xdist_group("tiny")
def test_a_run_in_another_directory_ends_with_its_own_results_or_with_none(folder, snakemake, tiny_results):
    arguments = ("-s", WORKFLOW / "Snakefile", "--directory", folder, "--config", "study=study.yaml")
    done = snakemake(*arguments, "--until", "ingest_sites", cwd=folder.parent)
    assert done.returncode == 0 and "Traceback" not in done.stderr and "verdict" not in done.stderr
    shutil.copytree(tiny_results, folder / "results/tiny", dirs_exist_ok=True)
    done = snakemake("results/tiny/summary.json", *arguments, cwd=folder.parent)
    assert done.returncode == 0 and "Traceback" not in done.stderr and "verdict" in done.stderr
