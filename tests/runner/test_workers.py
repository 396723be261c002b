import os
import signal
import time
from concurrent.futures import CancelledError
from contextlib import closing

import pytest
from distributed import LocalCluster

from piggynav.errors import PiggynavError
from piggynav.parallel import Backlog, serial, stop_if_abandoned
from piggynav.runner.checkpoints import checkpointed
from piggynav.runner.workers import timed, workers


def interrupted_search(folder, key="a"):
    with pytest.raises(KeyboardInterrupt), checkpointed(serial, folder, key) as mapper:
        with closing(mapper(pow, [(k, 2) for k in range(5)])) as squares:
            assert [next(squares) for _ in range(3)] == [0, 1, 4]
        raise KeyboardInterrupt


def resumed(folder, key="a"):
    """The tasks that had to run again."""
    ran = []
    with checkpointed(serial, folder, key) as mapper:
        assert list(mapper(lambda k: ran.append(k) or k * k, [(k,) for k in range(5)])) == [0, 1, 4, 9, 16]
    return ran


def test_a_resumed_search_runs_only_what_was_left(tmp_path):
    interrupted_search(tmp_path / "kept")
    assert resumed(tmp_path / "kept") == [3, 4]


def test_a_search_killed_after_its_last_task_repeats_none(tmp_path):
    assert (resumed(tmp_path), resumed(tmp_path)) == ([0, 1, 2, 3, 4], [])


def test_another_searchs_checkpoint_is_not_used(tmp_path):
    interrupted_search(tmp_path / "kept")
    assert resumed(tmp_path / "kept", "b") == [0, 1, 2, 3, 4]


def test_a_damaged_checkpoint_is_worked_again(tmp_path):
    interrupted_search(tmp_path / "kept")
    path = tmp_path / "kept" / "a-0-2.pickle"
    path.write_bytes(path.read_bytes()[:-2] + b"\x05.")  # still a pickle, but of 5
    assert resumed(tmp_path / "kept") == [2, 3, 4]


def test_a_lost_worker_of_a_running_scheduler_costs_only_its_task(tmp_path):
    def square(k):
        with (tmp_path / "begun").open("a") as begun:
            print(k, file=begun)
        if k == 2 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return k * k

    with (
        LocalCluster(
            n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as own,
        workers(1, {"scheduler_address": own.scheduler_address, "slurm": None}) as mapper,
    ):
        assert list(mapper(square, [(0,), (1,)])) == [0, 1]
        assert list(mapper(square, [(2,), (3,)])) == [4, 9]
    assert sorted((tmp_path / "begun").read_text().split()) == ["0", "1", "2", "2", "3"]


def test_a_search_with_no_worker_says_so_and_goes_on_when_one_comes(monkeypatch):
    said = []
    with (
        LocalCluster(
            n_workers=0, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as own,
        workers(1, {"scheduler_address": own.scheduler_address, "slurm": None}) as mapper,
    ):
        monkeypatch.setattr("piggynav.runner.workers._PATIENCE", 0.1)
        monkeypatch.setattr("piggynav.runner.workers._POLL", 0.1)
        monkeypatch.setattr("piggynav.runner.workers._log.warning", lambda x: (said.append(x), own.scale(1)))
        assert list(mapper(pow, [(3, 2)])) == [9]
    assert len(said) == 1 and "waits for dask workers" in said[0]


@pytest.fixture
def two_workers():
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=False,
            protocol="tcp",
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
        ) as own,
        workers(1, {"scheduler_address": own.scheduler_address, "slurm": None}) as mapper,
    ):
        yield mapper


def meet(mine, other):
    """Leave one file, and say whether the other came."""
    mine.touch()
    for _ in range(2000):
        stop_if_abandoned()
        if other.exists():
            return True
        time.sleep(0.01)
    return False


def test_an_abandoned_task_frees_its_worker(two_workers, tmp_path):
    a, b, c, d, never = (tmp_path / name for name in "abcde")

    def endless(mine, other):
        try:
            return meet(mine, other)
        except CancelledError:
            (tmp_path / "stopped").touch()
            raise

    with closing(two_workers(endless, [(a, b), (b, never)])) as results:
        assert next(results)
    assert list(two_workers(meet, [(c, d), (d, c)])) == [True, True]
    assert (tmp_path / "stopped").exists()


def test_a_long_task_holds_no_later_one_back(two_workers, tmp_path):
    files = [tmp_path / str(k) for k in range(12)]
    assert all(two_workers(meet, [(files[0], files[-1]), *zip(files[1:], files[1:], strict=True)]))


def test_tasks_that_are_added_on_the_way_start_beside_those_that_run(two_workers, tmp_path):
    first, slow, late = (tmp_path / name for name in "abc")
    backlog = Backlog(window=2)
    backlog.add(first, first)
    backlog.add(slow, late)
    results = two_workers(meet, backlog)
    assert next(results)
    backlog.add(late, slow)
    assert list(results) == [True, True]


def test_a_waves_last_task_does_not_wait_for_a_core_of_our_own_machine(monkeypatch, tmp_path):
    def all_three_begin(name):
        (tmp_path / name).touch()
        for _ in range(2000):
            if len(list(tmp_path.iterdir())) == 3:
                return True
            time.sleep(0.01)
        return False

    monkeypatch.setattr("piggynav.runner.workers.usable_cores", lambda: 2)
    with workers(2) as mapper:
        assert all(mapper(all_three_begin, zip("abc")))


def test_no_more_tasks_run_than_cores_were_granted_of_a_larger_machine(monkeypatch):
    def span():
        began = time.monotonic()
        time.sleep(0.3)
        return began, time.monotonic()

    monkeypatch.setattr("piggynav.runner.workers.usable_cores", lambda: 8)
    with workers(2) as mapper:
        starts, ends = zip(*mapper(span, [()] * 3), strict=True)
    assert max(starts) >= min(ends)


def test_workers_keep_the_allocators_own_settings(monkeypatch):
    monkeypatch.delenv("MALLOC_TRIM_THRESHOLD_", raising=False)
    monkeypatch.setattr("piggynav.runner.workers.usable_cores", lambda: 2)
    with workers(2) as mapper:
        names = [("MALLOC_TRIM_THRESHOLD_",), ("OMP_NUM_THREADS",)]
        assert list(mapper(os.getenv, names)) == [None, "1"]


def test_a_wave_is_logged_with_the_tasks_that_were_used(caplog):
    with (
        caplog.at_level("INFO", "piggynav"),
        closing(timed(serial)(pow, [(k, 2) for k in range(5)])) as squares,
    ):
        assert [next(squares) for _ in range(3)] == [0, 1, 4]
    assert len(caplog.messages[0].partition("its tasks:")[2].split()) == 3


def test_a_bad_scheduler_address_names_the_setting():
    with (
        pytest.raises(PiggynavError, match=r"cluster\.scheduler_address"),
        workers(1, {"scheduler_address": "nonsense://127.0.0.1", "slurm": None}),
    ):
        pass
