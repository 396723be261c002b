"""The clusters that we start. Slurm's commands are stand-ins here; `make test-slurm` has the real ones."""

import contextlib
import os
import shlex
import stat
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from distributed import default_client

from piggynav.errors import PiggynavError
from piggynav.runner.machine import require_slurm_to_remember_jobs, slurm_keeps_accounts
from piggynav.runner.workers import workers

SLURM = {"scheduler_address": None, "slurm": {"jobs": 2, "cores": 3, "interface": "lo"}}


def listening(process):
    return {(x.laddr.ip, x.laddr.port) for x in process.net_connections() if x.status == "LISTEN"}


def test_a_local_cluster_opens_only_its_own_ports_and_turns_away_a_client_without_the_keys(
    monkeypatch, turned_away
):
    monkeypatch.setattr("piggynav.runner.workers.usable_cores", lambda: 2)
    before = listening(psutil.Process())
    with workers(2) as mapper:
        assert list(mapper(pow, [(3, 2)])) == [9]
        client = default_client()
        described = client.scheduler_info()["workers"]
        ours = [client.scheduler.address, *described, *(each["nanny"] for each in described.values())]
        processes = [psutil.Process(), *map(psutil.Process, client.run(os.getpid).values())]
        opened = set().union(*map(listening, processes)) - before
        assert sorted(ours) == sorted(f"tls://127.0.0.1:{port}" for _, port in opened)
        assert {address for address, _ in opened} == {"127.0.0.1"}
        turned_away(client.scheduler.address)


@pytest.fixture
def slurm(tmp_path, monkeypatch):
    """Puts shell scripts in the place of Slurm's commands."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setattr("piggynav.runner.workers._POLL", 0.1)

    def commands(**scripts):
        for name, script in {"scancel": "echo $1 >> cancelled", **scripts}.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
            (tmp_path / name).chmod(0o755)

    return commands


def test_a_refused_submission_ends_the_search_with_slurms_words(slurm):
    slurm(sbatch="echo 'sbatch: error: invalid partition specified: shrot' >&2; exit 1")
    with (
        pytest.raises(PiggynavError, match=r"Slurm refused.*invalid partition specified: shrot"),
        workers(1, SLURM),
    ):
        pytest.fail("the search began")
    assert not list(Path(".snakemake").glob("dask-keys-*"))


def test_the_search_waits_for_queued_jobs_and_ends_when_all_are_lost(slurm):
    slurm(
        sbatch="cp $1 script; echo 'error: no such module' > .snakemake/dask-logs/w-7.err; echo job 7",
        squeue="if [ -e asked ]; then echo FAILED TIMEOUT; else touch asked; echo PENDING FAILED; fi",
    )
    lost = r"has ended \(FAILED, TIMEOUT\).*error: no such module"
    with pytest.raises(PiggynavError, match=lost), workers(1, SLURM) as mapper:
        (keys,) = Path(".snakemake").glob("dask-keys-*")
        assert stat.S_IMODE(keys.stat().st_mode) == 0o700
        list(mapper(pow, [(3, 2)]))
    script = Path("script").read_text()
    assert " tls://127.0.0.1:" in script and "--mem=3G" in script and "PRIVATE KEY" not in script
    assert Path("cancelled").read_text().split() == ["7", "7"] and not keys.exists()


def test_a_misspelt_interface_is_named(slurm):
    slurm(sbatch="exit 1")
    cluster = SLURM | {"slurm": {"jobs": 1, "interface": "ib9"}}
    with (
        pytest.raises(PiggynavError, match=r"interface is ib9, and this machine has .*lo"),
        workers(1, cluster),
    ):
        pass


def test_slurms_workers_get_our_dask_settings_and_a_preempted_job_has_ended(slurm):
    slurm(sbatch='cp "$1" script; echo Submitted batch job 7', squeue="echo PREEMPTED")
    with pytest.raises(PiggynavError, match=r"has ended \(PREEMPTED\)"), workers(1, SLURM) as mapper:
        list(mapper(pow, [(3, 2)]))
    exports = [line for line in Path("script").read_text().splitlines() if line.startswith("export")]
    ask = "import distributed, dask; print(dask.config.get('distributed.worker.profile.enabled'))"
    script = "\n".join([*exports, shlex.join([sys.executable, "-c", ask])])
    assert subprocess.check_output(["sh", "-c", script], text=True).strip() == "False"


@pytest.mark.parametrize("code", [0, 1])
def test_a_slurm_keeps_accounts_only_if_sacct_answers(slurm, code):
    slurm(sacct=f"exit {code}")
    assert slurm_keeps_accounts() is (code == 0)


@pytest.mark.parametrize(("age", "refused"), [(60, True), (300, False), (0, True)])
def test_a_slurm_that_could_forget_a_job_between_two_polls_is_refused(slurm, age, refused):
    slurm(scontrol=f"echo 'MinJobAge               = {age} sec'")
    with pytest.raises(PiggynavError, match="MinJobAge") if refused else contextlib.nullcontext():
        assert require_slurm_to_remember_jobs() is None
