"""Kills, Ctrl-C and failed writes, on a copy of the tiny study's results."""

import base64
import contextlib
import hashlib
import os
import resource
import signal
import subprocess
import sys
import time

import psutil
import pytest

pytestmark = pytest.mark.xdist_group("tiny")

DESIGN, TRANSFER = "results/tiny/found/design.nc", "results/tiny/found/transfers/003.nc"


def wait_for(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.02)
    pytest.fail("it never happened")


def alive(processes):
    living = []
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            living += [process] if process.status() != psutil.STATUS_ZOMBIE else []
    return living


@pytest.fixture
def start(finished):
    """Starts a run as a terminal does, in a process group of its own."""
    runs = []

    def hear_ctrl_c():  # which a shell's background jobs ignore
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    def start(target, cores):
        (finished / target).unlink(missing_ok=True)
        command = [sys.executable, "-m", "piggynav", "run", "study.yaml", target, "--cores", str(cores)]
        with (finished / "console.txt").open("w") as console:
            runs.append(
                subprocess.Popen(
                    command,
                    cwd=finished,
                    stdout=console,
                    stderr=console,
                    start_new_session=True,
                    preexec_fn=hear_ctrl_c,
                )
            )
        return runs[-1]

    yield start
    for run in runs:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(run.pid, signal.SIGKILL)
        run.wait()


def kept_tasks(folder):
    return list(folder.glob("results/tiny/found/.checkpoint/*.pickle"))


@pytest.mark.long
def test_a_search_stopped_by_ctrl_c_then_by_a_kill_resumes_on_one_core_to_the_same_bytes(
    finished, start, piggynav, tiny_results
):
    run = start(DESIGN, 2)
    wait_for(lambda: kept_tasks(finished))
    family = psutil.Process(run.pid).children(recursive=True)
    listening = {x.laddr.ip for each in family for x in each.net_connections() if x.status == "LISTEN"}
    os.killpg(run.pid, signal.SIGINT)
    assert run.wait() == 130 and listening <= {"127.0.0.1"}
    wait_for(lambda: not alive(family))
    assert "Traceback" not in (finished / "console.txt").read_text()

    # Snakemake alone is killed, so its locks stay, and its job is an orphan.
    kept, run = len(kept_tasks(finished)), start(DESIGN, 1)
    wait_for(lambda: len(kept_tasks(finished)) > kept)
    family = psutil.Process(run.pid).children(recursive=True)
    run.kill()
    run.wait()
    wait_for(lambda: not alive(family))
    assert list(finished.glob(".snakemake/locks/*")) and not (finished / DESIGN).exists()

    scratch = finished / "results/tiny/given/transfers/.001.nc.123.part"
    scratch.write_text("half")
    done = piggynav("run", "study.yaml", DESIGN, "--cores", "1", cwd=finished)
    assert done.returncode == 0, done.stderr
    assert "resuming from" in (finished / "results/tiny/logs/found/search_design.log").read_text()
    assert (finished / DESIGN).read_bytes() == (tiny_results / "found/design.nc").read_bytes()
    assert not scratch.exists() and not kept_tasks(finished)


def test_a_write_that_fails_says_why_in_a_line_and_leaves_no_part(finished, piggynav):
    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000))

    (finished / TRANSFER).unlink()
    done = piggynav("run", "study.yaml", TRANSFER, "--cores", "1", cwd=finished, preexec_fn=no_room)
    assert done.returncode == 1 and f"cannot write {TRANSFER}" in done.stderr.splitlines()[-1]
    assert "Traceback" not in done.stderr and '{"' not in done.stderr
    assert not list(finished.rglob("*.part")) and not (finished / TRANSFER).exists()


def test_a_job_killed_between_two_of_its_outputs_runs_again_unasked(finished, piggynav):
    written = "results/tiny/found/constellation.txt"
    (finished / "results/tiny/found/transfer.txt").unlink()
    (finished / ".snakemake/incomplete" / base64.urlsafe_b64encode(written.encode()).decode()).write_text(
        "{}"
    )
    done = piggynav("run", "study.yaml", written, "--dry-run", cwd=finished)
    assert done.returncode == 0 and "rule write_submission" in done.stdout


def test_a_run_with_nothing_to_do_still_ends_with_the_results(finished, piggynav):
    lines = piggynav("run", "study.yaml", cwd=finished).stderr.splitlines()
    assert lines[-1] == "Report: results/tiny/report.html"
    assert [line.split()[:2] for line in lines[-4:-2]] == [["found", "valid"], ["given", "valid"]]


def test_every_job_has_a_log_and_a_benchmark(tiny_results):
    logs, benchmarks = (
        {
            path.relative_to(tiny_results / folder).with_suffix("")
            for path in tiny_results.glob(f"{folder}/**/*.*")
        }
        for folder in ("logs", "benchmarks")
    )
    assert logs == benchmarks and len(logs) == len(list(tiny_results.glob(".stamps/*")))


def test_a_second_run_from_another_folder_is_refused_but_may_look(finished, start, piggynav, tmp_path):
    run = start(DESIGN, 1)
    wait_for(lambda: list(finished.glob(".snakemake/locks/*")))
    os.killpg(run.pid, signal.SIGSTOP)
    same = (finished / "study.yaml", "--config", f"results_dir={finished / 'results/tiny'}")
    refused = piggynav("run", *same, cwd=tmp_path)
    assert refused.returncode == 1 and "Traceback" not in refused.stderr
    assert f"(process {run.pid} on " in refused.stderr.splitlines()[-1]
    assert piggynav("run", "study.yaml", "--dry-run", cwd=finished).returncode == 0
    assert list(finished.glob(".snakemake/locks/*"))


def test_a_cluster_job_clears_no_lock(finished, piggynav):
    """On its node, flock may not see the run that submitted it."""
    (finished / ".snakemake/locks").mkdir(exist_ok=True)
    (lock := finished / ".snakemake/locks/0.output.lock").write_text("results/tiny/sites.nc\n")
    as_a_job = ("results/tiny/sites.nc", "--force", "--nolock", "--mode", "remote", "--cores", "1")
    done = piggynav("run", "study.yaml", *as_a_job, cwd=finished)
    assert done.returncode == 0 and lock.exists(), done.stderr


def test_a_job_that_is_killed_is_named(finished, start):
    run = start(DESIGN, 1)
    wait_for(lambda: kept_tasks(finished))
    (launcher,) = (x for x in psutil.Process(run.pid).children() if "piggynav.runner.launcher" in x.cmdline())
    max(launcher.children(), key=lambda fork: fork.create_time()).kill()
    assert run.wait() == 1
    said = (finished / "console.txt").read_text()
    assert said.count("search_design ended and gave no cause") == 1 and '{"' not in said


@pytest.mark.parametrize("name", ["found/availability.nc", "found/transfers/002.nc", "given/transfer.txt"])
def test_a_flipped_bit_does_not_reach_the_archive(finished, piggynav, name):
    path = finished / "results/tiny" / name
    content, before = bytearray(path.read_bytes()), path.stat()
    content[-9] ^= 1
    path.write_bytes(content)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    (finished / "results/tiny/archive.nc").unlink()
    done = piggynav("run", "study.yaml", cwd=finished)
    assert done.returncode == 2 and f"{name}: it does not match the checksum" in done.stderr.splitlines()[-1]
    assert not (finished / "results/tiny/archive.nc").exists()


def test_every_stored_result_has_a_checksum_from_when_it_was_written(tiny_results):
    folders = (
        tiny_results,
        *tiny_results.glob("*/transfers"),
        tiny_results / "found",
        tiny_results / "given",
    )
    results = [
        x for folder in folders for x in folder.iterdir() if x.is_file() and not x.name.startswith(".")
    ]
    unchecked = [
        path.name
        for path in results
        if not (kept := path.with_name(f".{path.name}.sha256")).exists()
        or kept.read_text().split()[0] != hashlib.sha256(path.read_bytes()).hexdigest()
    ]
    assert len(results) > 40 and unchecked == ["archive.nc"]  # which holds its own
