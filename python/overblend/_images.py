"""From whatever a caller holds to a surface or a frame."""

import sys
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

import numpy as np

from ._surface import Array, Surface
from ._video import VideoFrame
from ._view import ArraySurface, View, check_writable
from ._warn import warn_if_masked

if TYPE_CHECKING:
    import av
    import PIL.Image

Picture: TypeAlias = "Array | View | PIL.Image.Image | av.VideoFrame"


def is_pillow(value: object) -> TypeGuard["PIL.Image.Image"]:
    # Whoever has one has imported its module, so this need not.
    return isinstance(value, getattr(sys.modules.get("PIL.Image"), "Image", ()))


def is_av(value: object) -> TypeGuard["av.VideoFrame"]:
    return isinstance(value, getattr(sys.modules.get("av"), "VideoFrame", ()))


def unwrap(value: Any, is_written: bool) -> Any:
    """One of PyAV's frames as a `View` or a `VideoFrame`, and anything else as it is."""
    if not is_av(value):
        return value
    from . import _av

    return _av.unwrap(value, is_written)


def as_array(value: Any, role: str, is_written: bool = False) -> Array:
    # Of other objects NumPy may make a copy, on which a draw would be lost.
    is_like_array = not is_written and (
        hasattr(value, "__array__") or hasattr(value, "__array_interface__")
    )
    if not isinstance(value, np.ndarray | memoryview) and not is_like_array:
        raise TypeError(
            f"the {role} is a {type(value).__name__}, but must be a NumPy array, a View, a Pillow"
            " image or a frame of video"
        )
    warn_if_masked(value, role)
    return np.asarray(value)


def surface_of(value: Any, role: str, is_written: bool = False, is_read: bool = True) -> Surface:
    value = unwrap(value, is_written)
    if isinstance(value, VideoFrame):
        raise TypeError(
            f"the {role} is a frame of Y′CbCr, which only composite() and blend() draw on, or"
            " draw on another frame; convert it to RGB first"
        )
    if is_pillow(value):
        from . import _pillow

        return _pillow.surface_of(value, role, is_written)
    surface = ArraySurface(
        value if isinstance(value, View) else as_array(value, role, is_written), role
    )
    if is_written:
        check_writable(surface.array)
    if is_read:
        surface.check_alpha()
    return surface


def copy_of(value: Any) -> tuple[Any, Any]:
    """A new image like `value`: the one to return, and the same with its meaning."""
    copy: Any
    if isinstance(value, View):
        copy = np.array(value.array, order="C")
        return copy, View(copy, value.order, value.alpha, value.transfer)
    if isinstance(value, VideoFrame):
        planes = [np.array(plane, order="C") for plane in value.planes]
        copy = VideoFrame(value.layout, planes, value.matrix, value.range, value.siting)
    elif is_av(value):
        from . import _av

        copy = _av.copy(value)
    elif is_pillow(value):
        copy = value.copy()
    else:
        copy = np.array(as_array(value, "backdrop"), order="C")
    return copy, copy
