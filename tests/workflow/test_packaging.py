"""What is shipped stays in step with what is used."""

import re
import subprocess
import sys
import tomllib

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from piggynav.cli.run import _with_bundled_profiles
from piggynav.locations import WORKFLOW

PROJECT = tomllib.loads((WORKFLOW / "pyproject.toml").read_text())["project"]
SLURM = WORKFLOW / "workflow" / "profiles" / "slurm"


def test_the_conda_environment_takes_the_pins_and_they_meet_every_requirement():
    conda = yaml.safe_load((WORKFLOW / "envs/environment.yaml").read_text())["dependencies"]
    assert {"pip": ["-r requirements.txt"]} in conda
    assert f"python={PROJECT['requires-python'].removeprefix('>=')}" in conda
    pins = dict(line.split("==") for line in (WORKFLOW / "envs/requirements.txt").read_text().split())
    pins = {canonicalize_name(name): version for name, version in pins.items()}
    for lines in (PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()):
        for required in map(Requirement, lines):
            assert pins[canonicalize_name(required.name)] in required.specifier, required


def test_the_wheel_carries_all_that_the_workflow_reads():
    wheel = tomllib.loads((WORKFLOW / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"][
        "wheel"
    ]
    needed = ("Snakefile", "config.yaml", "envs", "profiles", "studies", "workflow")
    assert wheel["force-include"] == {name: f"piggynav/_workflow/{name}" for name in needed}


def test_the_slurm_profile_gives_every_rule_its_memory_and_time():
    rules = "".join(path.read_text() for path in WORKFLOW.glob("workflow/rules/*.smk"))
    resources = yaml.safe_load((SLURM / "config.yaml").read_text())["set-resources"]
    assert resources.keys() == set(re.findall(r"^(?:rule|checkpoint) (\w+):", rules, re.MULTILINE))
    assert all(each.keys() == {"mem_mb", "runtime"} for each in resources.values())


def test_the_slurm_profile_is_found_by_name_unless_the_user_has_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    given = ["--profile=slurm", "--executor", "slurm"]
    assert _with_bundled_profiles(given) == ["--profile", str(SLURM), "--executor", "slurm"]
    (tmp_path / "slurm").mkdir()
    assert _with_bundled_profiles(["--profile", "slurm"]) == ["--profile", "slurm"]


def test_the_package_and_its_command_import_nothing_heavy():
    program = "import sys, piggynav.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"numpy", "pydantic", "snakemake", "yaml", "piggynav.api"} & set(loaded)
