"""Warnings about what draws, but is probably a mistake."""

import sys
import warnings
from types import FrameType
from typing import Any


def warn(message: str) -> None:
    """It names the line that called the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def warn_if_masked(array: Any, role: str) -> None:
    # Whoever has a masked array has imported its module, so this need not.
    masked = sys.modules.get("numpy.ma")
    if masked and isinstance(array, masked.MaskedArray) and masked.is_masked(array):
        warn(
            f"the {role} is a masked array, whose mask is ignored; pass its .data or .filled(0),"
            " and draw through mask=~np.ma.getmaskarray(array), reduced to H×W"
        )
