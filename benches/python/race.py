"""Times the Python package beside the rivals that are installed, and prints rows of a table."""

import os
import random
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import numpy.typing as npt
import overblend as ob
import PIL
from PIL import Image

Draw = Callable[[], object]
# The job, our way, the rival, its way, and the array that a draw changes.
Race = tuple[str, Draw, str, Draw, npt.NDArray[Any] | None]


def noise(seed: int, *channels: int) -> npt.NDArray[np.uint8]:
    return np.random.default_rng(seed).integers(0, 256, (1080, 1920, *channels), np.uint8)


def with_pillow(name: str) -> Iterator[Race]:
    below, above, rgb, other, mask = noise(1, 4), noise(2, 4), noise(3, 3), noise(4, 3), noise(5)
    a, b, c, d, m = (Image.fromarray(each).copy() for each in (below, above, rgb, other, mask))
    theirs = partial(Image.alpha_composite, a, b)
    yield "`alpha_composite` of images", partial(ob.alpha_composite, a, b), name, theirs, None
    yield "RGBA over RGBA, in place", partial(ob.composite, below, above), name, theirs, below
    ours = partial(ob.composite, rgb, other, mask=mask)
    yield "RGB through a mask, in place", ours, name, partial(c.paste, d, mask=m), rgb


def with_others() -> Iterator[Race]:
    import cv2
    import simd_blend_modes

    for dtype in np.uint8, np.float32:
        # Its floats run to 255.
        below, above = (noise(seed, 4).astype(dtype) for seed in (1, 2))
        a, b = (
            np.divide(each, 1 if dtype is np.uint8 else 255).astype(dtype)
            for each in (below, above)
        )
        for mode in "normal", "multiply", "overlay", "soft_light":
            yield (
                f"`blend`, {mode} at 0.7, `{dtype.__name__}`",
                partial(ob.blend, a, b, mode, opacity=0.7),
                "simd-blend-modes",
                partial(getattr(simd_blend_modes, mode), below, above, 0.7),
                None,
            )
        theirs = partial(simd_blend_modes.overlay, below, above, 0.7)
        ours = partial(ob.composite, a, b, "overlay", opacity=0.7)
        yield f"overlay in place, `{dtype.__name__}`", ours, "simd-blend-modes", theirs, a
    cv2.setNumThreads(1)
    start, end = noise(3, 3), noise(4, 3)
    theirs = partial(cv2.addWeighted, start, 0.7, end, 0.3, 0, start)
    ours = partial(ob.composite, start, end, opacity=0.3)
    yield "a cross-fade of RGB, in place", ours, "`cv2.addWeighted`", theirs, start


def milliseconds(draws: list[Draw], changed: npt.NDArray[Any] | None) -> list[float]:
    """The median of each, as they take turns in shuffled order on the same pixels."""
    before = None if changed is None else changed.copy()
    times: list[list[float]] = [[] for _ in draws]
    for _ in range(41):
        for index in random.sample(range(len(draws)), len(draws)):
            if changed is not None:
                changed[...] = before
            start = time.perf_counter()
            draws[index]()
            times[index].append(1e3 * (time.perf_counter() - start))
    return [statistics.median(each) for each in times]


def tiny_calls() -> None:
    dst, src = noise(1, 4)[:4, :4].copy(), noise(2, 4)[:4, :4].copy()
    calls = {
        "a call on 4×4 pixels": partial(ob.composite, dst, src, at=(1, 1), opacity=0.5),
        "the same with a mask": partial(ob.composite, dst, src, mask=src[..., 0].copy()),
        "the same on a `View`": partial(ob.composite, ob.View(dst), src),
    }
    for name, call in calls.items():
        (thousand,) = milliseconds([partial(repeat, call)], None)
        print(f"| {name} | {thousand:.1f} µs | | | |")


def repeat(call: Draw) -> None:
    for _ in range(1000):
        call()


def main() -> None:
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    is_simd = "post" in PIL.__version__
    races = with_pillow("pillow-simd") if is_simd else [*with_others(), *with_pillow("Pillow")]
    for job, ours, rival, theirs, changed in races:
        own, other = milliseconds([ours, theirs], changed)
        print(f"| {job} | {own:.2f} ms | {rival} | {other:.2f} ms | {other / own:.1f}× |")
    if is_simd:
        tiny_calls()


if __name__ == "__main__":
    main()
