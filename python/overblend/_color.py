"""Solid colours."""

import math
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np

from ._surface import Array, Reading
from ._warn import warn

# Floats above these probably run to 255. A tint may well brighten, and a key is the source's.
_BRIGHTEST = {"source": 2, "tint": 16, "color_key": math.inf}


class Color:
    """A solid colour: integers from 0 to 255, or floats from 0 to 1, whatever it is drawn on.

    It is always in RGB order, and in the destination's transfer. A tuple or an array of three or
    four numbers goes wherever a straight `Color` does.
    """

    __slots__ = ("channels", "premultiplied")

    def __init__(
        self, r: float, g: float, b: float, a: float | None = None, *, premultiplied: bool = False
    ) -> None:
        given: list[Any] = [r, g, b] if a is None else [r, g, b, a]
        if not all(isinstance(value, Real) for value in given):
            raise TypeError(f"a colour is of numbers, not {given}")
        codes = [value for value in given if isinstance(value, Integral)]
        is_codes = len(codes) == len(given)
        if (
            not all(0 <= int(code) <= (255 if is_codes else 1) for code in codes)
            or not is_codes
            and given[3:] > [2]
        ):
            raise ValueError(
                f"the colour {tuple(given)} must be all integers from 0 to 255, or floats from 0"
                " to 1"
            )
        values = [*map(int, given), 255] if is_codes else [*map(float, given), 1.0]
        self.channels: tuple[float, ...] = tuple(values[:4])
        self.premultiplied = bool(premultiplied)

    def __repr__(self) -> str:
        return f"Color({str(self.channels)[1:-1]}{', premultiplied=True' * self.premultiplied})"


ColorLike: TypeAlias = Color | Sequence[float] | Array


def is_color(value: object) -> bool:
    if isinstance(value, np.ndarray):
        # The channels of a 16-bit pixel would be taken to run to 255.
        return value.shape in ((3,), (4,)) and value.dtype.str[1:] != "u2"
    return isinstance(value, Color | tuple | list)


def color_of(value: Any, role: str, reading: Reading) -> Color:
    if not isinstance(value, Color):
        is_flat = hasattr(value, "__len__") and all(isinstance(each, Real) for each in value)
        if not is_flat or len(value) not in (3, 4):
            raise TypeError(
                f"the {role} is no colour, which has three or four numbers;"
                " make an image a NumPy array"
            )
        value = Color(*value)
    color: Color = value
    r, g, b, a = color.channels
    if reading.saturates and isinstance(r, float) and max(r, g, b) > _BRIGHTEST[role]:
        warn(
            f"the {role}, {r, g, b}, has floats far above 1; floats run from 0 to 1, so if these"
            " run to 255, give integers or divide by 255"
        )
    return Color(b, g, r, a, premultiplied=color.premultiplied) if reading.is_mirrored else color
