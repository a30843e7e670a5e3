"""What every kind of image offers: a rectangle of it as rows that the native code can take."""

from abc import ABC, abstractmethod
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

from numpy.typing import NDArray

Array = NDArray[Any]
# An array whose rows are contiguous, and the name of its format.
Pixels = tuple[Array, str]


class Box(NamedTuple):
    """A rectangle, as Pillow has them."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def size(self) -> tuple[int, int]:
        return self.right - self.left, self.bottom - self.top

    def moved(self, dx: int, dy: int) -> "Box":
        return Box(self.left + dx, self.top + dy, self.right + dx, self.bottom + dy)

    def within(self, other: "Box") -> "Box":
        """The part in `other`. Where there is none, it is empty at that one's corner."""
        left, top = max(self.left, other.left), max(self.top, other.top)
        right, bottom = min(self.right, other.right), min(self.bottom, other.bottom)
        if left < right and top < bottom:
            return Box(left, top, right, bottom)
        return Box(other.left, other.top, other.left, other.top)


class Reading(NamedTuple):
    """How all the images of one draw are read."""

    gamma_correct: bool = False
    # Red and blue change places, which spares copying deep BGR.
    is_mirrored: bool = False
    # The destination has integers, which hold nothing above 1.
    saturates: bool = False


class Surface(ABC):
    box: Box

    @property
    def prefers_mirror(self) -> bool:
        return False

    @property
    @abstractmethod
    def has_floats(self) -> bool: ...

    def reading(self, gamma_correct: object, is_mirrored: bool = False) -> Reading:
        """That of a draw on this surface."""
        return Reading(bool(gamma_correct), is_mirrored, not self.has_floats)

    @abstractmethod
    def read(self, box: Box, reading: Reading) -> Pixels: ...

    @abstractmethod
    def edit(self, box: Box, reading: Reading) -> AbstractContextManager[Pixels]:
        """Pixels to draw on. If they are a copy, it is written back unless the draw raises."""
