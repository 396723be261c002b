"""What is shipped stays in step with what is used."""

import os
import subprocess
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from piggynav.locations import WORKFLOW
from piggynav.settings.stages import STAGES
from piggynav.stages.pack_archive import PACKAGES

PROJECT = tomllib.loads((WORKFLOW / "pyproject.toml").read_text())["project"]
SLURM = WORKFLOW / "workflow" / "profiles" / "slurm"


@pytest.mark.skipif("PIGGYNAV_TEST_LOWEST" in os.environ, reason="it is about the pinned versions")
def test_the_conda_environment_lists_the_pins_itself():
    written = subprocess.check_output([sys.executable, WORKFLOW / "envs/pins.py", "conda"], text=True)
    assert (WORKFLOW / "envs/environment.yaml").read_text() == written
    assert all("==" in pin for pin in yaml.safe_load(written)["dependencies"][-1]["pip"])


def test_the_pins_meet_every_requirement():
    pins = dict(line.split("==") for line in (WORKFLOW / "envs/requirements.txt").read_text().split())
    pins = {canonicalize_name(name): version for name, version in pins.items()}
    for lines in (PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()):
        for required in map(Requirement, lines):
            assert pins[canonicalize_name(required.name)] in required.specifier, required


@pytest.mark.parametrize(
    ("name", "version"),
    [
        ("snakemake", "9.1.3"),  # its rerun triggers are strings
        ("snakemake-executor-plugin-slurm", "2.0.0"),  # it has no --slurm-status-command
        ("numpy", "2.0.0"),  # the inverse of np.unique has another shape
        ("pymoo", "0.6.1.5"),  # it seeds NumPy's global generator
        ("numba", "1.0"),  # we use its internals
    ],
)
def test_versions_that_fail_are_not_admitted(name, version):
    required = map(Requirement, [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["slurm"]])
    assert version not in {each.name: each.specifier for each in required}[name]


def test_the_archive_records_the_version_of_every_requirement():
    assert sorted(Requirement(line).name for line in PROJECT["dependencies"]) == list(PACKAGES)


def test_the_wheel_carries_all_that_the_workflow_reads():
    wheel = tomllib.loads((WORKFLOW / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"][
        "wheel"
    ]
    needed = ("Snakefile", "config.yaml", "envs", "profiles", "studies", "workflow")
    assert wheel["force-include"] == {name: f"piggynav/_workflow/{name}" for name in needed}


def test_the_slurm_profile_gives_every_rule_its_memory_and_time():
    resources = yaml.safe_load((SLURM / "config.yaml").read_text())["set-resources"]
    assert resources.keys() == STAGES.keys()
    assert all(each.keys() == {"mem_mb", "runtime"} for each in resources.values())


def test_our_logger_imports_where_the_modules_of_unix_are_missing():
    """Snakemake imports it in every workflow, ours or not."""
    script = (
        "import sys, snakemake_interface_logger_plugins.base; "
        "sys.modules.update(dict.fromkeys(['resource', 'fcntl', 'pwd', 'grp', 'termios'])); "
        "import snakemake_logger_plugin_piggynav"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_the_package_and_its_command_import_nothing_heavy():
    program = "import sys, piggynav.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"numpy", "pydantic", "snakemake", "yaml", "piggynav.api"} & set(loaded)
