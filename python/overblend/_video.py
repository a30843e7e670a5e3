"""Frames of Y′CbCr, as planes."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

import numpy as np

from . import _native
from ._surface import Array, Pixels, Reading
from ._view import ArraySurface, check_writable

Names = tuple[str, str, str, str]


class VideoFrame:
    """The planes of a frame of Y′CbCr, to draw on or to draw on another. It copies nothing.

    Args:
        layout: "yuv420p", "yuv422p", "yuv444p", the same with "10le", "nv12", "nv21" or "p010le".
            A source may have alpha as its last plane, as "yuva420p" and so on.
        planes: H×W arrays of uint8, or of uint16 for ten bits. Interleaved chroma is H×W×2, and
            halved sizes round up.
        matrix: "bt601", "bt709" or "bt2020".
        range: "limited" or "full".
        siting: "left", "center" or "topleft".
    """

    __slots__ = ("layout", "matrix", "planes", "range", "siting")

    def __init__(
        self,
        layout: str,
        planes: Sequence[Array],
        matrix: str = "bt709",
        range: str = "limited",
        siting: str = "left",
    ) -> None:
        self.layout, self.planes = layout, tuple(planes)
        self.matrix, self.range, self.siting = matrix, range, siting
        _surfaces(self)

    def __repr__(self) -> str:
        planes = ", ".join(str(plane.shape) for plane in self.planes)
        color = f"{self.matrix!r}, {self.range!r}, {self.siting!r}"
        return f"VideoFrame({self.layout!r}, <{planes}>, {color})"


def without_alpha(layout: str) -> str:
    return str(layout).replace("yuva", "yuv")


def _names(frame: VideoFrame) -> Names:
    return without_alpha(frame.layout), frame.matrix, frame.range, frame.siting


def plane_kinds(names: Names, width: int, height: int) -> list[tuple[tuple[int, int, int], int]]:
    """The shape of each plane, and the bytes of its samples. The layout may have alpha."""
    layout, matrix, range, siting = names
    shapes = _native.plane_shapes((without_alpha(layout), matrix, range, siting), width, height)
    if layout != without_alpha(layout):
        shapes.append(shapes[0])
    return [
        ((rows, columns, 2 if "alpha" in like else 1), 2 if "16" in like else 1)
        for rows, columns, like in shapes
    ]


def _surfaces(frame: VideoFrame) -> list[ArraySurface]:
    if not all(isinstance(plane, np.ndarray) for plane in frame.planes):
        raise TypeError("the planes of a frame are NumPy arrays")
    height, width = (*frame.planes[0].shape, 0, 0)[:2] if frame.planes else (0, 0)
    kinds = plane_kinds((frame.layout, frame.matrix, frame.range, frame.siting), width, height)
    if len(frame.planes) != len(kinds):
        raise ValueError(
            f"{frame.layout} has {len(kinds)} planes, but {len(frame.planes)} were given"
        )
    for index, (plane, (full, size)) in enumerate(zip(frame.planes, kinds, strict=True)):
        shape = full if full[2] > 1 else full[:2]
        if plane.dtype.str[1:] != f"u{size}":
            raise TypeError(
                f"plane {index} has dtype {plane.dtype}, but {frame.layout} needs uint{8 * size}"
            )
        if plane.shape not in (shape, (*shape, 1)):
            raise ValueError(
                f"plane {index} has shape {plane.shape}, but {frame.layout} of {width}×{height}"
                f" needs {shape}"
            )
    return [ArraySurface(np.asarray(plane), "plane") for plane in frame.planes]


def read_frame(frame: VideoFrame) -> tuple[list[Pixels], Names]:
    return [plane.read(plane.box, Reading()) for plane in _surfaces(frame)], _names(frame)


@contextmanager
def edit_frame(frame: VideoFrame) -> Iterator[tuple[list[Pixels], Names]]:
    planes = _surfaces(frame)
    if frame.layout != without_alpha(frame.layout):
        raise ValueError(
            "a frame with alpha can only be a source; leave that plane out to draw on it"
        )
    for plane in planes:
        check_writable(plane.array)
    with ExitStack() as stack:
        yield (
            [stack.enter_context(plane.edit(plane.box, Reading())) for plane in planes],
            _names(frame),
        )
