"""How many processes a run starts, whatever --cores promises."""

from types import SimpleNamespace

import pytest

from piggynav.runner import machine, study_workflow


@pytest.mark.parametrize(("memory", "usable"), [("max", 64), ("4000000000", 6)])
def test_a_containers_memory_counts(tmp_path, monkeypatch, memory, usable):
    monkeypatch.setattr("dask.system.cpu_count", lambda: 64)
    monkeypatch.setattr(machine.psutil, "virtual_memory", lambda: SimpleNamespace(total=256e9))
    monkeypatch.setattr(machine, "_CONTAINER", tmp_path)
    (tmp_path / "memory.max").write_text(memory)
    assert machine.usable_cores() == usable


@pytest.mark.parametrize(("usable", "local_cores", "threads"), [(32, 32, 1), (2, 32, 16), (2, None, 1)])
def test_with_32_cores_promised_no_more_jobs_run_than_fit(monkeypatch, study, usable, local_cores, threads):
    monkeypatch.setattr(study_workflow, "usable_cores", lambda: usable)
    workflow = object.__new__(study_workflow.StudyWorkflow)
    workflow.engine, workflow.study = SimpleNamespace(), study
    short_job, search = map(workflow.threads, ("plan_transfer", "search_design"))
    workflow.engine.local_cores = local_cores  # which Snakemake knows only after it has read the rules
    assert (short_job({}), search({})) == (threads, 32)
