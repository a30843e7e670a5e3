"""PyAV's frames. This module is imported only once a caller has passed one."""

import av
import numpy as np

from ._loan import borrow
from ._surface import Array
from ._video import VideoFrame, plane_kinds
from ._view import View

# The order, the channels, the type of a sample and whether alpha counts.
_PACKED = {
    "gray": ("rgb", 1, "u1", False),
    "gray16le": ("rgb", 1, "<u2", False),
    "ya8": ("rgb", 2, "u1", True),
    "rgb24": ("rgb", 3, "u1", False),
    "bgr24": ("bgr", 3, "u1", False),
    "rgb48le": ("rgb", 3, "<u2", False),
    "rgb48be": ("rgb", 3, ">u2", False),
    "rgba64le": ("rgb", 4, "<u2", True),
    "rgba64be": ("rgb", 4, ">u2", True),
    **{name: (name, 4, "u1", True) for name in ("rgba", "bgra", "argb", "abgr")},
    **{name: (name.replace("0", "a"), 4, "u1", False) for name in ("rgb0", "bgr0", "0rgb", "0bgr")},
}
# By FFmpeg's numbers.
_MATRICES = {1: "bt709", 5: "bt601", 6: "bt601", 9: "bt2020"}
_UNTAGGED = (0, 2)
_FULL_RANGE = 2


def _array(frame: av.VideoFrame, index: int, shape: tuple[int, int, int], dtype: str) -> Array:
    plane = frame.planes[index]
    if 0 in shape or not plane.buffer_ptr:
        return np.empty((0, 0, shape[2]), dtype)
    # Its buffer would do, but releases differ in where that starts if rows run bottom-up.
    return borrow(plane, plane.buffer_ptr, shape, dtype, plane.line_size)


def _matrix(frame: av.VideoFrame) -> str:
    if frame.colorspace in _UNTAGGED:
        is_large = frame.width >= 1280 or frame.height > 576
        return "bt709" if is_large and not frame.format.name.startswith("yuvj") else "bt601"
    if frame.colorspace not in _MATRICES:
        raise ValueError(
            f"the frame's colorspace is {frame.colorspace}, but must be BT.601, 709 or 2020;"
            " use .reformat(dst_colorspace='ITU709')"
        )
    return _MATRICES[frame.colorspace]


def unwrap(frame: av.VideoFrame, is_written: bool) -> View | VideoFrame:
    name = frame.format.name
    if is_written:
        # A decoder may still need the frame, and then it gets planes of its own.
        frame.make_writable()
    if name in _PACKED:
        order, channels, dtype, has_alpha = _PACKED[name]
        array = _array(frame, 0, (frame.height, frame.width, channels), dtype)
        return View(array, order, "straight" if has_alpha else "opaque")

    is_jpeg, layout = name.startswith("yuvj"), name.replace("yuvj", "yuv")
    try:
        kinds = plane_kinds((layout, "bt709", "full", "left"), frame.width, frame.height)
    except ValueError:
        raise ValueError(
            f"frames of {name} are not supported; use .reformat(format='yuv420p'), or 'rgba'"
        ) from None
    planes = [_array(frame, index, shape, f"<u{size}") for index, (shape, size) in enumerate(kinds)]
    return VideoFrame(
        layout,
        planes,
        matrix=_matrix(frame),
        range="full" if is_jpeg or frame.color_range == _FULL_RANGE else "limited",
        # PyAV does not tell.
        siting="center" if is_jpeg else "left",
    )


def copy(frame: av.VideoFrame) -> av.VideoFrame:
    old = unwrap(frame, False)
    result = av.VideoFrame(frame.width, frame.height, frame.format.name)
    for tag in (
        "colorspace",
        "color_range",
        "color_trc",
        "color_primaries",
        "pts",
        "time_base",
        "duration",
    ):
        if getattr(frame, tag, None) is not None:
            setattr(result, tag, getattr(frame, tag))
    pairs = [
        [each.array] if isinstance(each, View) else each.planes
        for each in (unwrap(result, True), old)
    ]
    for new_plane, old_plane in zip(*pairs, strict=True):
        new_plane[...] = old_plane
    return result
