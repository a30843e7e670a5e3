"""Pillow's images. This module is imported only once a caller has passed one."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import PIL
from PIL import Image

from . import _modes, _native
from ._loan import borrow
from ._modes import DEEP_GRAY_ALPHA, STORAGE, raw_mode
from ._surface import Array, Box, Pixels, Reading, Surface
from ._view import AlphaKind, ArraySurface, View, check_range

_ALPHAS: dict[str, AlphaKind] = {
    "RGB": "opaque",
    "RGBX": "opaque",
    "RGBa": "premultiplied-encoded",
    "La": "premultiplied-encoded",
}
# So many pixels fit one of Pillow's blocks.
_BLOCK = 4_000_000

_VERSION = tuple(map(int, PIL.__version__.split(".")[:2]))
# The first release that lends memory, 11.2, never frees it.
_LENDS = _VERSION >= (11, 3)
# Earlier ones crash if they lend memory that they map from elsewhere, and a caller who clears
# `readonly` leaves no sign of that. So they lend only the crops that are made here.
_LENDS_ANY_IMAGE = _VERSION >= (13, 0)


def _lent(image: Image.Image) -> Array | None:
    """The image's own memory, if it lends that."""
    has_gaps = Image.core.get_alignment() != 1  # type: ignore[attr-defined]
    is_known = image.mode in STORAGE and image.mode == image.im.mode and 0 not in image.size
    if not _LENDS or not is_known or image.readonly or has_gaps:
        return None
    try:
        _, capsule = image.__arrow_c_array__()
    except ValueError:  # It lies in several blocks.
        return None
    (dtype, samples), (width, height) = STORAGE[image.im.mode], image.im.size
    found = _native.arrow_buffer(capsule)
    if found is None or found[1] != width * height * samples:
        return None
    return borrow(capsule, found[0], (height, width, samples), dtype)


def _copy(image: Image.Image, box: Box, mode: str) -> Array:
    if mode == DEEP_GRAY_ALPHA:
        return _modes.with_key_as_alpha(_copy(image, box, image.mode), image.info["transparency"])
    (width, height), (dtype, samples) = box.size, STORAGE.get(mode, ("u1", 2))
    if width == 0 or height == 0:
        return np.empty((height, width, samples), dtype)
    if width * height > _BLOCK and height > 1:
        rows = max(_BLOCK // width, 1)
        tops = range(box.top, box.bottom, rows)
        bands = [box._replace(top=top, bottom=min(top + rows, box.bottom)) for top in tops]
        return np.concatenate([_copy(image, band, mode) for band in bands])
    part = image.crop(box)
    if part.mode != mode:
        part = part.convert(mode)
    lent = _lent(part)
    if lent is not None:
        return lent
    data = part.tobytes("raw", raw_mode(mode))
    return np.frombuffer(bytearray(data), dtype).reshape(height, width, samples)


def _surface(array: Array, mode: str, role: str) -> ArraySurface:
    surface = ArraySurface(View(array, alpha=_ALPHAS.get(mode, "straight")), role)
    # Pillow's own conversions to mode F run to 255.
    check_range(surface.array, 0, f"the {role}, of mode F,")
    return surface


class _Copied(Surface):
    """An image that does not lend its memory, or whose mode cannot be drawn on."""

    def __init__(self, image: Image.Image, mode: str, role: str) -> None:
        self.image, self.mode, self.role = image, mode, role
        self.box = Box(0, 0, *image.size)

    @property
    def has_floats(self) -> bool:
        return self.mode == "F"

    def _part(self, box: Box) -> ArraySurface:
        return _surface(_copy(self.image, box, self.mode), self.mode, self.role)

    def read(self, box: Box, reading: Reading) -> Pixels:
        part = self._part(box)
        return part.read(part.box, reading)

    @contextmanager
    def edit(self, box: Box, reading: Reading) -> Iterator[Pixels]:
        image, part = self.image, self._part(box)
        before = None if image.mode == self.mode else part.array.copy()
        with part.edit(part.box, reading) as pixels:
            yield pixels
        if before is not None:
            _modes.put_back(image, box, before, part.array)
        elif part.array.size:
            image.paste(_modes.image_of(part.array, self.mode), box)


def surface_of(image: Image.Image, role: str, is_written: bool) -> Surface:
    image.load()
    mode = _modes.working_mode(image)
    if is_written and image.readonly:
        # Like any change, this gives it memory of its own.
        image.paste(image.crop((0, 0, 0, 0)), (0, 0))
    lent = _lent(image) if mode == image.mode and _LENDS_ANY_IMAGE else None
    return _Copied(image, mode, role) if lent is None else _surface(lent, mode, role)
