"""Another library's memory as an array."""

import numpy as np

from ._surface import Array


class _Loan:
    def __init__(self, owner: object, interface: dict[str, object]) -> None:
        self.owner, self.__array_interface__ = owner, interface


def borrow(
    owner: object, address: int, shape: tuple[int, int, int], dtype: str, stride: int | None = None
) -> Array:
    """The rows from `address` on, which last as long as `owner`. The array keeps that alive."""
    sample = np.dtype(dtype)
    strides = None if stride is None else (stride, shape[2] * sample.itemsize, sample.itemsize)
    interface = {
        "data": (address, False),
        "shape": shape,
        "strides": strides,
        "typestr": sample.str,
    }
    return np.asarray(_Loan(owner, {"version": 3, **interface}))
