"""The adapter, held to the installed Snakemake on a workflow of one rule."""

import json

import pytest

from piggynav.runner.engine import short_reason

SNAKEFILE = """
import atexit, json, pathlib
from piggynav.runner.engine import Engine

engine, seen = Engine(workflow), {}
given = engine.command_line(config)
seen["command_line"] = given and [[path.name for path in given[0]], given[1]]

rule make:
    output: "made.txt"
    params: command="touch", word=config.get("word")
    shell: "{params.command} {output}"

def enter(job):
    seen.update(executes=engine.executes, cores=engine.local_cores, conda=engine.uses_conda)
    seen.update(main=engine.is_main_process, command=job.param("command"))
    engine.lift_rate_limit()
    if "since" in config:
        job.force_unless_recorded_since(config["since"])

engine.on_each_job(enter)

@atexit.register
def tell():
    seen["limited"] = bool(workflow.scheduler and workflow.scheduler.job_rate_limiter)
    pathlib.Path("seen.json").write_text(json.dumps(seen | {"done": engine.is_up_to_date}))
"""


@pytest.fixture
def run(tmp_path, snakemake):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)

    def run(*arguments):
        done = snakemake(*arguments, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return json.loads((tmp_path / "seen.json").read_text()) | {"said": done.stdout + done.stderr}

    return run


def test_a_run_and_what_forces_its_job_again(run, tmp_path):
    (tmp_path / "mine.yaml").write_text("word: first")
    expected = {"executes": True, "cores": 2, "conda": False, "main": True, "command": "touch", "done": True}
    seen = run("--configfile", "mine.yaml", "--config", "seed=3")
    assert expected.items() <= seen.items() and seen["command_line"] == [["mine.yaml"], {"seed": 3}]
    assert "Nothing to be done" in run("-n", "--config", "word=first", "since=0")["said"]
    assert "rule make" in run("-n", "--config", "word=first", "since=1e12")["said"]
    reason = run("-n", "--config", "word=second")["said"].partition("reason:")[2]
    assert "second" in reason and short_reason(reason).strip() == "Its settings or its code changed"


def test_a_local_run_has_no_rate_limit_but_the_users_own(run):
    assert not run()["limited"] and run("--forceall", "--max-jobs-per-timespan", "5/1s")["limited"]


def test_a_dry_run_and_a_query_execute_nothing(run):
    assert not run("--dry-run")["executes"] and not run("--summary")["executes"]
