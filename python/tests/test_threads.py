"""Python's threads."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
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


FORKS = """
import os, signal, threading, numpy as np, overblend as ob
dst, is_done = np.zeros((70, 70), np.uint8), False
def draw():
    while not is_done:
        # So many inputs keep the lock of the claims busy.
        ob.render(dst, ob.Expr.destination().stack([dst[:1, :1]] * 40))
        ob.composite(dst, (9, 9, 9))
threads = [threading.Thread(target=draw) for _ in range(3)]
[thread.start() for thread in threads]
try:
    for _ in range(100):
        if not (child := os.fork()):
            ob.composite(dst, (1, 1, 1))
            os._exit(int(dst.max()) - 1)
        timer = threading.Timer(20, os.kill, [child, signal.SIGKILL])
        timer.start()
        status = os.waitpid(child, 0)[1]
        timer.cancel()
        assert status == 0
finally:
    is_done = True
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
def test_the_child_of_a_fork_draws():
    subprocess.run([sys.executable, "-P", "-W", "ignore", "-c", FORKS], check=True)
