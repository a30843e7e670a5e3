"""Weights: masks, coverage and clips."""

from typing import Any, Literal, TypeAlias

import numpy as np

from . import _native
from ._images import Picture, as_array, is_pillow, surface_of, unwrap
from ._surface import Box, Pixels, Reading, Surface
from ._view import ArraySurface, View, check_range
from ._warn import warn

Kind = Literal["alpha", "luminance", "channels"]


class Mask:
    """Says what of an image weighs. An array of one channel needs no `Mask`."""

    __slots__ = ("_image", "_kind")

    def __init__(self, image: Picture, kind: Kind) -> None:
        self._image, self._kind = image, kind

    @classmethod
    def alpha(cls, image: Picture) -> "Mask":
        """The alpha of an image."""
        return cls(image, "alpha")

    @classmethod
    def luminance(cls, image: Picture) -> "Mask":
        """The Rec. 709 luminance of its stored, premultiplied colour, as in SVG."""
        return cls(image, "luminance")

    @classmethod
    def per_channel(cls, image: Picture) -> "Mask":
        """A weight for each channel, as for LCD text, from RGB or RGBA of uint8."""
        return cls(image, "channels")


MaskLike: TypeAlias = "Mask | Picture"


class Weights:
    """Any mask, as a surface."""

    def __init__(self, value: Any, role: str) -> None:
        value, self.kind = unwrap(value, False), "luminance"
        self.is_bool = False
        if isinstance(value, Mask):
            value, self.kind = value._image, value._kind
        elif is_pillow(value):
            from . import _modes

            # As in Pillow's `paste`.
            if _modes.has_alpha(value):
                self.kind = "alpha"
        else:
            value = value.array if isinstance(value, View) else as_array(value, role)
            if value.ndim == 3 and 2 <= value.shape[2] <= 4:
                raise ValueError(
                    f"the {role} has shape {value.shape}, but must be H×W or H×W×1; take one"
                    " channel, or use Mask.alpha, Mask.luminance or Mask.per_channel"
                )
            if value.dtype == np.bool_:
                value, self.is_bool = value.view(np.uint8), True
            elif value.dtype.kind in "iu" and value.dtype.str[1:] not in ("u1", "u2"):
                raise TypeError(
                    f"the {role} has dtype {value.dtype}, whose range is unknown; use .astype() to"
                    " make it bool (0 and 1), uint8 (0 to 255), uint16 or a float (0 to 1)"
                )
            check_range(ArraySurface(value, role).array, 0, f"the {role}")
        self.surface = surface_of(value, role)
        self.box = self.surface.box
        if self.kind == "luminance" and not self.is_bool and not self.surface.has_floats:
            _warn_if_0_and_1(value, self.surface, role)

    def read(self, box: Box) -> tuple[Pixels, str]:
        array, format = self.surface.read(box, Reading())
        if self.is_bool:
            array = np.multiply(array != 0, np.uint8(255), order="C")
        if self.kind == "luminance" and format.startswith("gray8/") and format.endswith("/linear"):
            return (array, "a8/straight/linear"), "alpha"
        layout, rest = format.split("/", 1)
        if self.kind == "channels" and layout in ("bgr8", "bgra8", "argb8", "abgr8"):
            usual = "rgba"[: array.shape[2]]
            array = np.ascontiguousarray(array[..., [layout.index(channel) for channel in usual]])
            format = f"{usual}8/{rest}"
        return (array, format), self.kind


def _warn_if_0_and_1(value: Any, surface: Surface, role: str) -> None:
    if isinstance(surface, ArraySurface):
        is_faint = surface.channels == "l" and _native.runs_only_to_one(surface.array)
    else:
        is_faint = value.mode == "L" and value.getextrema()[1] == 1
    if is_faint:
        warn(
            f"the {role} has only 0 and 1, but integers run to their maximum, such as 255, so next"
            " to nothing is drawn; use .astype(bool)"
        )
