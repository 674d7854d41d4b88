import time
from concurrent.futures import ThreadPoolExecutor

from backbone.sharing import made_once


def test_threads_that_ask_together_share_one_making():
    made = []

    @made_once
    def double(number):
        made.append(number)
        time.sleep(0.02)
        return 2 * number

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(double, [1, 1, 2, 1])) == [2, 2, 4, 2]
    assert sorted(made) == [1, 2]
