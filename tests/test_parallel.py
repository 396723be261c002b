import threading

from piggynav.parallel import ABANDONED, Backlog, threaded


def test_threads_keep_the_order_and_run_only_a_little_ahead():
    taken = []
    results = threaded(3)(lambda k: k * k, (taken.append(k) or (k,) for k in range(100)))
    assert next(results) == 0 and len(taken) <= 12
    assert list(results) == [k * k for k in range(1, 100)]


def test_threads_take_tasks_that_are_added_after_the_backlog_ran_dry():
    backlog, found = Backlog(1), []
    backlog.add(1)
    for result in threaded(2)(lambda k: 2 * k, backlog):
        found.append(result)
        if result < 16:
            backlog.add(result)
    assert found == [2, 4, 8, 16]


def test_a_thread_is_told_when_its_result_is_no_longer_wanted():
    started, told = threading.Event(), []

    def task(waits):
        if not waits:
            return started.wait(30)
        started.set()
        told.append(any(ABANDONED.get()() or threading.Event().wait(0.01) for _ in range(3000)))

    results = threaded(2)(task, [(False,), (True,)])
    assert next(results)
    results.close()
    assert told == [True]
