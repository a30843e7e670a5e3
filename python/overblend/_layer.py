"""A source with its options, from a caller's terms to the native code's."""

import operator
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np

from . import _native
from ._color import Color, ColorLike, color_of, is_color
from ._images import Picture, surface_of
from ._mask import MaskLike, Weights
from ._surface import Box, Pixels, Reading

Source: TypeAlias = "Picture | ColorLike"

_WEIGHTS = ("mask", "coverage", "clip")
_FLAGS = ("keep_alpha", "dither", "screen_door", "unbounded")
# These weigh red and blue differently.
_WHOLE_COLOR = {"hue", "saturation", "color", "luminosity", "darker-color", "lighter-color"}


class Options(TypedDict, total=False):
    """The rarer options of a layer. `composite` says what each does."""

    coverage: "MaskLike | None"
    clip: "MaskLike | None"
    tint: ColorLike | None
    color_key: ColorLike | None
    size: tuple[int, int] | None
    overlap: Literal["uncorrelated", "disjoint", "conjoint"]
    blend: str | None
    keep_alpha: bool
    dither: bool
    screen_door: bool
    unbounded: bool


@dataclass(slots=True)
class Placed:
    """A layer as the native code reads it. Images are indices into the inputs of the draw."""

    at: tuple[int, int]
    opacity: float
    overlap: str
    blend: str
    image: int | None = None
    color: Color | None = None
    size: tuple[int, int] | None = None
    mask: tuple[int, str] | None = None
    coverage: tuple[int, str] | None = None
    clip: tuple[int, str] | None = None
    tint: Color | None = None
    color_key: Color | None = None
    keep_alpha: bool = False
    dither: bool = False
    screen_door: bool = False
    unbounded: bool = False


@dataclass(slots=True)
class Inputs:
    """All that a draw reads."""

    reading: Reading
    pixels: list[Pixels] = field(default_factory=list)

    def add(self, pixels: Pixels) -> int:
        self.pixels.append(pixels)
        return len(self.pixels) - 1


def _whole(value: Any) -> int:
    is_whole_float = isinstance(value, float | np.floating) and float(value).is_integer()
    return int(value) if is_whole_float else operator.index(value)


def pair_of(value: Any, what: str) -> tuple[int, int]:
    try:
        x, y = map(_whole, value)
    except (TypeError, ValueError):
        raise TypeError(f"{what} must be two integers, not {value!r}") from None
    return x, y


def check_names(options: Options) -> None:
    for name in options.keys() - Options.__optional_keys__:
        known = ", ".join(sorted(Options.__optional_keys__))
        raise TypeError(f"unknown option {name!r}; there are at, opacity, mask, {known}")


def number_of(value: Any, what: str) -> float:
    if isinstance(value, str | bytes) or not hasattr(value, "__float__"):
        raise TypeError(f"{what} must be a number, not a {type(value).__name__}")
    return float(value)


def operator_of(name: Any) -> str:
    if not isinstance(name, str):
        raise TypeError(f"an operator is a name, such as 'over', not a {type(name).__name__}")
    try:
        return _native.operator(name)
    except ValueError as error:
        raise ValueError(f"{error}; use one of {', '.join(_native.OPERATORS)}") from None


class Checked:
    """A layer whose images are ready to be read."""

    def __init__(self, source: Any, at: Any, opacity: Any, mask: Any, options: Options) -> None:
        check_names(options)
        self.options: dict[str, Any] = {"mask": mask, **options}
        self.source, self.at = source, pair_of(at, "at")
        self.opacity = number_of(opacity, "opacity")
        self.blend = operator_of(options.get("blend") or "over")
        self.surface = None if is_color(source) else surface_of(source, "source")
        given = (name for name in _WEIGHTS if self.options.get(name) is not None)
        self.weights = {name: Weights(self.options[name], name) for name in given}

        sizes = {name: each.box.size for name, each in self.weights.items() if name != "clip"}
        if options.get("size") is not None:
            sizes = {"size": pair_of(options.get("size"), "size")} | sizes
        if self.surface:
            sizes = {"source": self.surface.box.size} | sizes
        if len(set(sizes.values())) > 1 or any(
            not 0 <= side < 2**32 for size in sizes.values() for side in size
        ):
            found = ", ".join(
                f"the {name} is {width}×{height}" for name, (width, height) in sizes.items()
            )
            raise ValueError(f"a layer has one size, width×height, but {found}")
        # A bare colour has none, and fills everything.
        self.size = next(iter(sizes.values()), None)

    def reach(self, dst: Box) -> Box:
        """The part of a destination that it can change."""
        if "clip" in self.weights:
            dst = self.weights["clip"].box.within(dst)
        if self.size is None or self.options.get("unbounded"):
            return dst
        return Box(0, 0, *self.size).moved(*self.at).within(dst)

    def allows_mirror(self, op: str) -> bool:
        has_channels = any(each.kind == "channels" for each in self.weights.values())
        return not has_channels and not {op, self.blend} & _WHOLE_COLOR

    def takes_channels_alike(self, op: str) -> bool:
        has_colors = any(self.options.get(name) is not None for name in ("tint", "color_key"))
        return self.allows_mirror(op) and not has_colors

    def place(self, inputs: Inputs, window: Box, offset: tuple[int, int] = (0, 0)) -> Placed:
        """Moves it by `offset`, cuts it to a `window` on the destination, and places it in that."""
        x, y = self.at[0] + offset[0], self.at[1] + offset[1]
        whole = Box(0, 0, *self.size or (0, 0))
        seen = whole.moved(x, y).within(window)
        own = seen.moved(-x, -y).within(whole)
        at, overlap = (seen.left - window.left, seen.top - window.top), self.options.get("overlap")
        placed = Placed(at, self.opacity, str(overlap or "uncorrelated"), self.blend)

        if self.surface:
            placed.image = inputs.add(self.surface.read(own, inputs.reading))
        else:
            placed.color = color_of(self.source, "source", inputs.reading)
            placed.size = self.size and own.size
        for name, weights in self.weights.items():
            pixels, kind = weights.read(own if name != "clip" else window.within(weights.box))
            setattr(placed, name, (inputs.add(pixels), kind))
        for name in ("tint", "color_key"):
            if self.options.get(name) is not None:
                setattr(placed, name, color_of(self.options[name], name, inputs.reading))
        for name in _FLAGS:
            setattr(placed, name, bool(self.options.get(name)))
        return placed
