"""Python's threads."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from pictures import noise

import overblend as ob


def test_draws_on_one_array_take_turns():
    dst, one = np.zeros((300, 300), np.uint16), np.ones((300, 300), np.uint16)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda i: ob.composite(dst[:: (-1) ** i], one, "plus"), range(2000)))
    assert (dst == 2000).all()


def test_two_threads_may_draw_each_array_on_the_other():
    a, b = np.zeros((300, 300, 3), np.uint8), np.full((300, 300, 3), 255, np.uint8)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda pair: ob.composite(*pair, opacity=0.1), [(a, b), (b, a)] * 50))
    # A draw that saw half of another would leave them uneven.
    assert np.ptp(a) == np.ptp(b) == 0 < a[0, 0, 0]


def test_the_gil_is_released():
    dst, src, has_run = noise(1, 1000, 1000), noise(2, 1000, 1000), []
    go, interval = threading.Event(), sys.getswitchinterval()
    other = threading.Thread(target=lambda: has_run.append(go.wait()))
    # The other thread then runs only when this one lets it.
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for _ in range(200):
            if not has_run:
                ob.composite(dst, src, "hue", gamma_correct=True)
        assert has_run
    finally:
        sys.setswitchinterval(interval)
        other.join()
