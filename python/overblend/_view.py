"""Arrays, with what they mean."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal

import numpy as np

from . import _native
from ._surface import Array, Box, Pixels, Reading, Surface
from ._warn import warn, warn_if_masked

AlphaKind = Literal["straight", "premultiplied", "premultiplied-encoded", "opaque"]

# The channels in memory, for each order and number of them. L is grey.
_CHANNELS = {
    "rgb": {1: "l", 2: "la", 3: "rgb", 4: "rgba"},
    "bgr": {1: "l", 2: "la", 3: "bgr", 4: "bgra"},
    **{order: {4: order} for order in ("rgba", "bgra", "argb", "abgr")},
}
_ALPHAS = ("straight", "premultiplied", "premultiplied-encoded", "opaque")
_NAMES = {"l": "gray", "la": "gray-alpha"}
_DEPTHS = {"u1": "8", "u2": "16", "f2": "-f16", "f4": "-f32", "f8": "-f32"}
_MIRROR = str.maketrans("rb", "br")


class View:
    """An array, with what it means. It goes wherever an array does, and copies nothing.

    Args:
        array: H×W, or H×W×1 to 4, of uint8, uint16, float16, float32 or float64.
        order: "rgb" or "bgr", with any alpha last; or "rgba", "bgra", "argb" or "abgr".
        alpha: "straight", "premultiplied", or "opaque" to ignore it. Under a curve,
            "premultiplied" is multiplied before encoding, and "premultiplied-encoded" after it,
            as in Cairo and Skia.
        transfer: "linear", "srgb" or the exponent of a power curve, whatever `gamma_correct` says.
    """

    __slots__ = ("alpha", "array", "order", "transfer")

    def __init__(
        self,
        array: Array,
        order: str = "rgb",
        alpha: AlphaKind = "straight",
        transfer: Literal["linear", "srgb"] | float | None = None,
    ) -> None:
        if not isinstance(array, np.ndarray | memoryview):
            raise TypeError(f"a View is of a NumPy array, not of {type(array).__name__}")
        warn_if_masked(array, "array of the View")
        self.array: Array = np.asarray(array)
        self.order, self.alpha, self.transfer = order, alpha, transfer
        ArraySurface(self)

    def __repr__(self) -> str:
        array = f"<{self.array.dtype} of {self.array.shape}>"
        return f"View({array}, {self.order!r}, {self.alpha!r}, {self.transfer!r})"


def check_dtype(array: Array, role: str) -> None:
    if array.dtype.str[1:] not in _DEPTHS:
        raise TypeError(
            f"the {role} has dtype {array.dtype}, whose range is unknown; use .astype() to make it"
            " uint8 (0 to 255), uint16 (0 to 65535) or a float (0 to 1)"
        )


def check_range(array: Array, channel: int, what: str) -> None:
    if array.dtype.kind == "f" and _native.runs_past_one(array, channel):
        raise ValueError(
            f"{what} is far above 1, but floats run from 0 to 1; if it runs to 255, divide by 255"
        )


def check_writable(array: Array) -> None:
    if not array.flags.writeable:
        raise ValueError("the destination is read-only; draw on a .copy() of it, or use blend()")


def has_whole_rows(array: Array) -> bool:
    height, width, channels = array.shape
    if height > 1 and abs(array.strides[0]) < width * channels * array.itemsize:
        return False
    return height == 0 or bool(array[0].flags.c_contiguous)


class ArraySurface(Surface):
    def __init__(self, view: "View | Array", role: str = "image") -> None:
        array, order, self.alpha, self.transfer = (
            (view.array, view.order, view.alpha, view.transfer)
            if isinstance(view, View)
            else (view, "rgb", "straight", None)
        )
        check_dtype(array, role)
        if array.ndim == 2:
            array = array[..., None]
        if array.ndim != 3 or not 1 <= array.shape[2] <= 4:
            cure = "; if its channels come first, use .transpose(1, 2, 0)" * (array.ndim == 3)
            raise ValueError(
                f"the {role} has shape {array.shape}, but an image is H×W, or H×W×1 to 4{cure}"
            )
        channels = _CHANNELS.get(str(order).lower(), {}).get(array.shape[2])
        if channels is None:
            raise ValueError(
                f"the order {order!r} does not fit {array.shape[2]} channels; use rgb or bgr,"
                " or for four channels rgba, bgra, argb or abgr"
            )
        if self.alpha not in _ALPHAS:
            raise ValueError(f"unknown alpha {self.alpha!r}; use one of {', '.join(_ALPHAS)}")
        if isinstance(self.transfer, str) and self.transfer not in ("linear", "srgb"):
            raise ValueError(f"unknown transfer {self.transfer!r}; use linear, srgb or an exponent")
        if array.strides[2] < 0 and len(channels) > 2:
            array, channels = array[..., ::-1], channels[::-1]
        self.array, self.channels, self.role = array, channels, role
        self.box = Box(0, 0, array.shape[1], array.shape[0])

    @property
    def prefers_mirror(self) -> bool:
        return self.array.itemsize > 1 and self.channels.startswith("bgr")

    @property
    def has_floats(self) -> bool:
        return self.array.dtype.kind == "f"

    def check_alpha(self) -> None:
        if "a" in self.channels and self.alpha != "opaque":
            check_range(self.array, self.channels.index("a"), f"the alpha of the {self.role}")

    def _work(self, box: Box, reading: Reading) -> tuple[Array, list[int] | None, Pixels]:
        """The part in the box, where the native channels lie in it, and that part or its copy."""
        part = self.array[box.top : box.bottom, box.left : box.right]
        channels = self.channels.translate(_MIRROR) if reading.is_mirrored else self.channels
        kind, places = part.dtype.str[1:], None
        if kind != "u1" and channels not in ("l", "la", "rgb", "rgba"):
            usual = "rgba"[: len(channels)]
            places, channels = [channels.index(channel) for channel in usual], usual
        if kind == "f8" or kind == "f2" and channels != "rgba":
            kind = "f4"

        work = part if places is None else part[..., places]
        if work.dtype != kind or not has_whole_rows(work):
            with np.errstate(all="ignore"):
                work = np.array(work, kind, order="C")

        if self.transfer is None:
            transfer = "srgb" if reading.gamma_correct else "linear"
        else:
            is_named = isinstance(self.transfer, str)
            transfer = str(self.transfer) if is_named else f"gamma-{float(self.transfer)}"
        layout = _NAMES.get(channels, channels) + _DEPTHS[kind]
        return part, places, (work, f"{layout}/{self.alpha}/{transfer}")

    def read(self, box: Box, reading: Reading) -> Pixels:
        if reading.saturates and self.has_floats and _native.color_runs_past_one(self._color()):
            warn(
                f"the {self.role} has floats far above 1, which are white on a destination of"
                " integers; floats run from 0 to 1, so if these run to 255, divide by 255"
            )
        return self._work(box, reading)[2]

    def _color(self) -> Array:
        if "a" not in self.channels:
            return self.array
        return self.array[..., 1:] if self.channels[0] == "a" else self.array[..., :-1]

    @contextmanager
    def edit(self, box: Box, reading: Reading) -> Iterator[Pixels]:
        part, places, pixels = self._work(box, reading)
        yield pixels
        if pixels[0] is not part:
            _write_back(part, pixels[0] if places is None else pixels[0][..., np.argsort(places)])


def _write_back(part: Array, work: Array) -> None:
    with np.errstate(all="ignore"):
        # A sample of float64 that the draw has not changed keeps its precision.
        changed: Any = work != part.astype(work.dtype) if part.itemsize == 8 else True
        np.copyto(part, work, casting="same_kind", where=changed)
