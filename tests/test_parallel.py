from piggynav.parallel import threaded


def test_threads_keep_the_order_and_run_only_a_little_ahead():
    taken = []
    results = threaded(3)(lambda k: k * k, (taken.append(k) or (k,) for k in range(100)))
    assert next(results) == 0 and len(taken) < 10
    assert list(results) == [k * k for k in range(1, 100)]
