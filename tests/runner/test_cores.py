"""How many processes a run starts, whatever --cores promises."""

from types import SimpleNamespace

import pytest

from piggynav.runner import machine, study_workflow


@pytest.fixture
def node(tmp_path, monkeypatch):
    """64 cores and 256 GB."""
    monkeypatch.setattr(machine.os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(machine.psutil, "virtual_memory", lambda: SimpleNamespace(total=256e9))
    monkeypatch.setattr(machine, "_CONTAINER", tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("cpu", "memory", "usable"),
    [("max 100000", "max", 64), ("200000 100000", "max", 2), ("", "4000000000", 6)],
)
def test_a_containers_limits_count(node, cpu, memory, usable):
    (node / "cpu.max").write_text(cpu)
    (node / "memory.max").write_text(memory)
    assert machine.usable_cores() == usable


@pytest.mark.parametrize(("usable", "local_cores", "threads"), [(32, 32, 1), (2, 32, 16), (2, None, 1)])
def test_with_32_cores_promised_no_more_jobs_run_than_fit(monkeypatch, usable, local_cores, threads):
    monkeypatch.setattr(study_workflow, "usable_cores", lambda: usable)
    study = SimpleNamespace(engine=SimpleNamespace())
    short_job, search = (study_workflow.StudyWorkflow.threads(study, most) for most in (1, 32))
    study.engine.local_cores = local_cores  # which Snakemake knows only after it has read the rules
    assert (short_job({}), search({})) == (threads, 32)
