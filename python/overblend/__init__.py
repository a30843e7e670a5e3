"""Fast, exact alpha compositing for NumPy arrays, Pillow images and PyAV frames.

    composite(photo, logo, at=(40, 40))                  # In place.
    out = blend(photo, texture, "multiply", opacity=0.7)  # Into a copy.

An array is H×W grey, or H×W×2, 3 or 4 in RGB order with straight alpha last, from 0 to its type's
maximum, or to 1 in floats. `View` gives it another meaning. Stored values are blended, as in Pillow
and browsers, unless `gamma_correct` is set.

What is ambiguous or wrong raises `TypeError` or `ValueError`, before anything is written.
"""

import os

from . import _native
from ._color import Color
from ._draw import alpha_composite, blend, composite, render
from ._expr import Expr, Layer
from ._mask import Mask
from ._video import VideoFrame
from ._view import View
from ._whole import convert, cross_dissolve, darken, dissolve, opaque

__all__ = [
    "BACKEND",
    "OPERATORS",
    "Color",
    "Expr",
    "Layer",
    "Mask",
    "VideoFrame",
    "View",
    "alpha_composite",
    "blend",
    "composite",
    "convert",
    "cross_dissolve",
    "darken",
    "dissolve",
    "opaque",
    "render",
]
__version__: str = _native.VERSION

OPERATORS: tuple[str, ...] = tuple(_native.OPERATORS)
"""The name of each operator and blend mode. Short ones, such as "over" and "in", work too."""

BACKEND: str = _native.BACKEND
"""The instructions that this CPU draws with, such as "avx2" or "neon"."""

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_native.forget_claims)
