"""Pillow's images. This module is imported only once a caller has passed one."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from PIL import Image

from . import _native
from ._loan import borrow
from ._surface import Array, Box, Pixels, Reading, Surface
from ._view import AlphaKind, ArraySurface, View, check_range

# The type of a sample, and the samples in a pixel, as Pillow keeps them.
_STORAGE = {
    "L": ("u1", 1),
    "I;16": ("<u2", 1),
    "I;16L": ("<u2", 1),
    "I;16N": ("=u2", 1),
    "I;16B": (">u2", 1),
    "F": ("=f4", 1),
    **{mode: ("u1", 4) for mode in ("RGB", "RGBX", "RGBA", "RGBa")},
}
_ALPHAS: dict[str, AlphaKind] = {
    "RGB": "opaque",
    "RGBX": "opaque",
    "RGBa": "premultiplied-encoded",
    "La": "premultiplied-encoded",
}
# So many pixels fit one of Pillow's blocks.
_BLOCK = 4_000_000


def _lent(image: Image.Image) -> Array | None:
    """The image's own memory, if it lends that."""
    # Pillow cannot export memory that it maps from elsewhere, nor none at all, and may crash.
    is_own = not image.readonly and 0 not in image.size
    has_gaps = Image.core.get_alignment() != 1  # type: ignore[attr-defined]
    can_lend = image.mode in _STORAGE and hasattr(image, "__arrow_c_array__")
    if not can_lend or not is_own or has_gaps:
        return None
    try:
        _, capsule = image.__arrow_c_array__()
    except ValueError:  # It lies in several blocks.
        return None
    dtype, samples = _STORAGE[image.mode]
    found = _native.arrow_buffer(capsule)
    if found is None or found[1] != image.width * image.height * samples:
        return None
    return borrow(capsule, found[0], (image.height, image.width, samples), dtype)


def _working_mode(image: Image.Image) -> str:
    """The mode in which its pixels are drawn."""
    if image.mode == "I":
        raise TypeError(
            "an image of mode I has 32-bit integers, whose range is unknown;"
            " use .convert('L') or .convert('I;16')"
        )
    if image.mode in ("P", "PA"):
        return "RGBA" if has_alpha(image) else "RGB"
    if image.mode in ("1", "L", "RGB") and "transparency" in image.info:
        return "RGBA" if image.mode == "RGB" else "LA"
    if image.mode in _STORAGE or image.mode in ("LA", "La"):
        return image.mode
    return "L" if image.mode == "1" else "RGB"


def has_alpha(image: Image.Image) -> bool:
    if image.mode == "P" and image.palette and image.palette.mode.endswith("A"):
        return True
    is_keyed = image.mode in ("1", "L", "P", "RGB") and "transparency" in image.info
    return is_keyed or image.mode in ("LA", "La", "PA", "RGBA", "RGBa")


def _copy(image: Image.Image, box: Box, mode: str) -> Array:
    (width, height), (dtype, samples) = box.size, _STORAGE.get(mode, ("u1", 2))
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
    data = part.tobytes("raw", _raw_mode(mode))
    return np.frombuffer(bytearray(data), dtype).reshape(height, width, samples)


def _raw_mode(mode: str) -> str:
    return "RGBX" if mode == "RGB" else mode


def _surface(array: Array, mode: str, role: str) -> ArraySurface:
    return ArraySurface(View(array, alpha=_ALPHAS.get(mode, "straight")), role)


def _become(image: Image.Image, other: Image.Image) -> None:
    """Gives `image` the pixels and mode of `other`, as Pillow's own `putalpha` does."""
    image.im, image._mode, image.palette = other.im, other.mode, other.palette
    image.info.pop("transparency", None)


def _with_palette(image: Image.Image) -> Image.Image:
    """The same picture with a palette, if one can hold it."""
    if image.getcolors(256) is None:
        return image
    words = np.frombuffer(image.tobytes("raw", _raw_mode(image.mode)), np.uint32)
    colors, indices = np.unique(words, return_inverse=True)
    indexed = Image.frombytes("P", image.size, indices.astype(np.uint8).tobytes())
    entries = colors.view(np.uint8).reshape(-1, 4)[:, : len(image.mode)]
    indexed.putpalette(entries.tobytes(), image.mode)
    return indexed


class _Copied(Surface):
    """An image that does not lend its memory, or whose mode cannot be drawn on."""

    def __init__(self, image: Image.Image, mode: str, role: str) -> None:
        self.image, self.mode, self.role = image, mode, role
        self.box = Box(0, 0, *image.size)

    def _part(self, box: Box) -> ArraySurface:
        part = _surface(_copy(self.image, box, self.mode), self.mode, self.role)
        _check_floats(part)
        return part

    def read(self, box: Box, reading: Reading) -> Pixels:
        part = self._part(box)
        return part.read(part.box, reading)

    @contextmanager
    def edit(self, box: Box, reading: Reading) -> Iterator[Pixels]:
        image, part = self.image, self._part(box)
        before = part.array if image.mode == self.mode else part.array.copy()
        with part.edit(part.box, reading) as pixels:
            yield pixels
        if part.array.size == 0:
            return
        drawn = Image.frombytes(
            self.mode, box.size, part.array.tobytes(), "raw", _raw_mode(self.mode)
        )
        if image.mode == self.mode:
            image.paste(drawn, box)
            return
        changed = (part.array != before).any(axis=2)
        if not changed.any():
            return
        if image.mode in ("P", "PA") or "transparency" in image.info:
            whole = image.convert(self.mode)
            whole.paste(drawn, box)
            _become(image, _with_palette(whole) if image.mode == "P" else whole)
        else:
            # The way back may lose something, so only what has changed takes it.
            image.paste(
                drawn.convert(image.mode, dither=Image.Dither.NONE), box, Image.fromarray(changed)
            )


def _check_floats(surface: ArraySurface) -> None:
    # Pillow's own conversions to mode F run to 255.
    check_range(surface.array, 0, f"the {surface.role}, of mode F,")


def surface_of(image: Image.Image, role: str, is_written: bool) -> Surface:
    image.load()
    mode = _working_mode(image)
    if is_written and image.readonly:
        # Like any change, this gives it memory of its own.
        image.paste(image.crop((0, 0, 0, 0)), (0, 0))
    lent = _lent(image) if mode == image.mode else None
    if lent is None:
        return _Copied(image, mode, role)
    surface = _surface(lent, mode, role)
    _check_floats(surface)
    return surface
