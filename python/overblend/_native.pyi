from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from ._expr import Step
from ._layer import Placed
from ._surface import Pixels

__all__ = [
    "BACKEND",
    "MAX_NODES",
    "OPERATORS",
    "VERSION",
    "arrow_buffer",
    "color_runs_past_one",
    "composite",
    "composite_plain",
    "convert",
    "cross_dissolve",
    "draw_frame",
    "draw_on_frame",
    "forget_claims",
    "operator",
    "plane_shapes",
    "render",
    "runs_only_to_one",
    "runs_past_one",
    "unary",
]

_Names = tuple[str, str, str, str]
_Frame = tuple[Sequence[Pixels], _Names]

OPERATORS: list[str]
BACKEND: str
MAX_NODES: int
VERSION: str

def arrow_buffer(capsule: object) -> tuple[int, int] | None: ...
def color_runs_past_one(array: NDArray[Any]) -> bool: ...
def composite(
    dst: Pixels,
    origin: tuple[int, int],
    op: str,
    layer: Placed,
    inputs: Sequence[Pixels],
    threads: int,
) -> None: ...
def composite_plain(
    dst: object,
    src: object,
    op: object,
    at: object,
    opacity: object,
    mask: object,
    gamma_correct: bool,
) -> bool: ...
def convert(dst: Pixels, src: Pixels, threads: int) -> None: ...
def cross_dissolve(dst: Pixels, start: Pixels, end: Pixels, t: float) -> None: ...
def draw_frame(frame: _Frame, top: _Frame, at: tuple[int, int], opacity: float) -> None: ...
def draw_on_frame(frame: _Frame, layer: Placed, inputs: Sequence[Pixels]) -> None: ...
def forget_claims() -> None: ...
def operator(name: str) -> str: ...
def plane_shapes(names: _Names, width: int, height: int) -> list[tuple[int, int, str]]: ...
def render(dst: Pixels, steps: Sequence[Step], inputs: Sequence[Pixels], threads: int) -> None: ...
def runs_only_to_one(array: NDArray[Any]) -> bool: ...
def runs_past_one(array: NDArray[Any], channel: int) -> bool: ...
def unary(dst: Pixels, name: str, factor: float) -> None: ...
