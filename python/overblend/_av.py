"""PyAV's frames. This module is imported only once a caller has passed one."""

import ctypes
import gc
import re
from fractions import Fraction
from typing import Any, cast

import av
import numpy as np
from av.sidedata.sidedata import SideDataContainer
from av.video.frame import PictureType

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
# Those that we lack have the siting that is the same from left to right.
_SITINGS = {1: "left", 2: "center", 3: "topleft", 4: "center", 5: "left", 6: "center"}

_VERSION = tuple(map(int, re.findall(r"\d+", av.__version__)[:3]))
# These call a frame writable even if it lies on immutable bytes.
_TRUSTS_ANY_BUFFER = (17, 0, 0) <= _VERSION <= (18, 1, 0)
# These go on handing out a frame's side data after `make_writable` has freed it.
_KEEPS_FREED_SIDE_DATA = _VERSION <= (18, 1, 0)


def _array(frame: av.VideoFrame, index: int, shape: tuple[int, int, int], dtype: str) -> Array:
    plane = frame.planes[index]
    if 0 in shape or not plane.buffer_ptr:
        return np.empty((0, 0, shape[2]), dtype)
    if shape[0] > plane.height or shape[1] * shape[2] * int(dtype[-1]) > abs(plane.line_size):
        raise ValueError(f"plane {index} is too small for a frame of {frame.width}×{frame.height}")
    # Its buffer would do, but releases differ in where that starts if rows run bottom-up.
    return borrow(plane, plane.buffer_ptr, shape, dtype, plane.line_size)


def is_untagged(frame: av.VideoFrame) -> bool:
    return frame.colorspace in _UNTAGGED


def _matrix(frame: av.VideoFrame) -> str:
    if is_untagged(frame):
        # Players guess by the size. But a frame that no decoder made has no type of picture, and
        # PyAV converts to it and from it by BT.601.
        is_large = frame.width >= 1280 or frame.height > 576
        is_video = frame.pict_type != PictureType.NONE and not frame.format.name.startswith("yuvj")
        return "bt709" if is_large and is_video else "bt601"
    if frame.colorspace not in _MATRICES:
        raise ValueError(
            f"the frame's colorspace is {frame.colorspace}, but must be BT.601, 709 or 2020;"
            " use .reformat(dst_colorspace='ITU709')"
        )
    return _MATRICES[frame.colorspace]


def _share(frame: av.VideoFrame) -> av.VideoFrame:
    """Another frame on the same planes, with all that this one carries."""
    graph, time_base = av.filter.Graph(), frame.time_base
    source = graph.add_buffer(
        width=frame.width, height=frame.height, format=frame.format, time_base=Fraction(1)
    )
    source.link_to(graph.add("buffersink"))
    graph.configure()
    graph.push(frame)
    shared = cast(av.VideoFrame, graph.pull())
    # The graph has its own ideas of these.
    shared.colorspace, shared.color_range = frame.colorspace, frame.color_range
    shared.time_base = time_base or Fraction(0)
    return shared


def _make_writable(frame: av.VideoFrame) -> None:
    """Gives it planes of its own if anything else may need them, as its decoder does."""
    # While that lives the planes are shared, so they are copied.
    shared = _share(frame) if _TRUSTS_ANY_BUFFER else None
    frame.make_writable()
    del shared
    if _KEEPS_FREED_SIDE_DATA:
        _renew_side_data(frame)


def _renew_side_data(frame: av.VideoFrame) -> None:
    """Points the entries that PyAV has made, and a caller may hold, at the new side data."""
    for cached in gc.get_referents(frame):
        if isinstance(cached, SideDataContainer):
            fresh = cast(Any, SideDataContainer)(frame)
            for index in range(len(cached)):
                _swap_contents(cached[index], fresh[index])


def _swap_contents(a: object, b: object) -> None:
    """For two objects of one C type, which offers no way to set them. Each stays whole."""
    if type(a) is type(b):
        header = object.__basicsize__
        contents = ctypes.c_char * (type(a).__basicsize__ - header)
        first, second = (contents.from_address(id(each) + header) for each in (a, b))
        first.raw, second.raw = second.raw, first.raw


def unwrap(frame: av.VideoFrame, is_written: bool) -> View | VideoFrame:
    name = frame.format.name
    if is_written and frame.width and frame.height:
        _make_writable(frame)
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
        # Older releases of PyAV do not tell.
        siting=_SITINGS.get(getattr(frame, "chroma_location", 0), "center" if is_jpeg else "left"),
    )


def copy(frame: av.VideoFrame) -> av.VideoFrame:
    if not frame.width or not frame.height:
        return av.VideoFrame(frame.width, frame.height, frame.format.name)
    result = _share(frame)
    result.make_writable()
    return result
