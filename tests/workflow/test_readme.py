"""The README's commands. Those that would run this suite, or for an hour, are only planned."""

import subprocess

import pytest

from piggynav.locations import WORKFLOW

from . import manual

FIRST, TESTS, COMPETITION = (block for _, block in manual.blocks(manual.page("README.md")))


def test_the_first_commands_are_the_tutorials_which_test_starter_runs():
    assert manual.blocks(manual.page("docs/tutorial.md"))[0] == ("", FIRST)


@pytest.mark.parametrize(
    ("command", "tool"), [(TESTS, "pytest"), ("make docs", "mkdocs"), ("make study", "snakemake")]
)
def test_each_make_target_starts_its_tool(command, tool):
    planned = subprocess.check_output([*command.split(), "--dry-run"], cwd=WORKFLOW, text=True)
    assert f".venv/bin/{tool} " in planned


def test_the_competitions_command_plans_its_downloads_and_its_report(tmp_path):
    command = COMPETITION.split("#")[0].replace("studies/", f"{WORKFLOW}/studies/")
    elsewhere = f"--snakefile {WORKFLOW}/Snakefile --config data_dir={tmp_path}/data"
    _, done = manual.follow(f"```sh\n{command} {elsewhere} --dry-run\n```", tmp_path)
    (planned,) = (each.stdout + each.stderr for each in done.values())
    assert "retrieve_input_2" in planned and "write_report" in planned
