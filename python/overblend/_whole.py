"""Operations on whole images, in place."""

import operator
import os

from . import _native
from ._images import Picture, surface_of
from ._layer import number_of
from ._surface import Pixels, Reading


def thread_count(threads: int | None) -> int:
    if threads is not None and operator.index(threads) < 1:
        raise ValueError(f"threads is {threads}, but must be at least 1, or None for every core")
    if threads == 1:
        return 1
    cores = os.cpu_count() or 1
    return min(threads or cores, cores)


def _read(image: Picture, reading: Reading) -> Pixels:
    surface = surface_of(image, "source")
    return surface.read(surface.box, reading)


def convert(
    dst: Picture, src: Picture, *, gamma_correct: bool = False, threads: int | None = 1
) -> None:
    """Overwrites `dst` with `src`, of the same size, in its own type, channels and kind of alpha.

    To premultiply in place, pass two `View`s of one array.
    """
    surface = surface_of(dst, "destination", True, is_read=False)
    reading = surface.reading(gamma_correct)
    with surface.edit(surface.box, reading) as pixels:
        _native.convert(pixels, _read(src, reading), thread_count(threads))


def cross_dissolve(
    dst: Picture, start: Picture, end: Picture, t: float, *, gamma_correct: bool = False
) -> None:
    """Overwrites `dst` with `start` at t = 0, turning into `end` at t = 1. All have one size.

    For opaque images and frames of video, `composite(start, end, opacity=t)` does so in place.
    """
    surface = surface_of(dst, "destination", True, is_read=False)
    reading = surface.reading(gamma_correct)
    with surface.edit(surface.box, reading) as pixels:
        _native.cross_dissolve(
            pixels, _read(start, reading), _read(end, reading), number_of(t, "t")
        )


def _unary(name: str, image: Picture, factor: float, gamma_correct: bool) -> None:
    surface = surface_of(image, "destination", True)
    with surface.edit(
        surface.box, surface.reading(gamma_correct, surface.prefers_mirror)
    ) as pixels:
        _native.unary(pixels, name, number_of(factor, "the factor"))


def darken(image: Picture, factor: float, *, gamma_correct: bool = False) -> None:
    """Multiplies the colour of `image` by a factor from 0 up, in place."""
    _unary("darken", image, factor, gamma_correct)


def dissolve(image: Picture, factor: float, *, gamma_correct: bool = False) -> None:
    """Fades `image` in place: multiplies its alpha and its premultiplied colour."""
    _unary("dissolve", image, factor, gamma_correct)


def opaque(image: Picture, factor: float, *, gamma_correct: bool = False) -> None:
    """Multiplies the alpha of `image` in place, and leaves its premultiplied colour."""
    _unary("opaque", image, factor, gamma_correct)
