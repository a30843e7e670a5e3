"""Solid colours."""

from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any, TypeAlias


class Color:
    """A solid colour: integers from 0 to 255, or floats from 0 to 1, whatever it is drawn on.

    It is always in RGB order, and in the destination's transfer. A tuple of three or four numbers
    goes wherever a straight `Color` does.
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


ColorLike: TypeAlias = Color | Sequence[float]


def is_color(value: object) -> bool:
    return isinstance(value, Color | tuple | list)


def color_of(value: Any, role: str, is_mirrored: bool) -> Color:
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
    return Color(b, g, r, a, premultiplied=color.premultiplied) if is_mirrored else color
