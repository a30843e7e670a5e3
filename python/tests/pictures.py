"""Pictures for the tests, and the formulas in float64."""

import numpy as np

DTYPES = ["u1", "u2", "f2", "f4", "f8"]


def peak(dtype):
    return np.iinfo(dtype).max if np.dtype(dtype).kind == "u" else 1


def noise(seed, height, width, channels=4, dtype="u1"):
    """With alpha from a fifth up, where straight colour is well defined."""
    values = np.random.default_rng(seed).random((height, width, channels))
    if channels % 2 == 0:
        values[..., -1] = 0.2 + 0.8 * values[..., -1]
    return (values * peak(dtype)).astype(dtype)


def rgba(array):
    values = array.astype(float) / peak(array.dtype)
    has_alpha = array.shape[2] % 2 == 0
    color = values[..., : array.shape[2] - has_alpha]
    alpha = values[..., -1:] if has_alpha else np.ones_like(values[..., :1])
    return np.broadcast_to(color, (*array.shape[:2], 3)), alpha


def over(dst, src, weight=1.0, mode=lambda d, s: s):
    """The stored values of `src` over `dst`, unrounded."""
    (d, da), (s, sa) = rgba(dst), rgba(src)
    sa = sa * weight
    alpha = sa + da * (1 - sa)
    color = (s * sa * (1 - da) + d * da * (1 - sa) + sa * da * mode(d, s)) / alpha
    if dst.shape[2] < 3:
        color = color @ [[0.2126], [0.7152], [0.0722]]
    return np.dstack([color, alpha])[..., : dst.shape[2]] * peak(dst.dtype)


def assert_close(got, expected, codes=1.3):
    bound = codes if got.dtype.kind == "u" else 2e-3 if got.itemsize == 2 else 1e-5
    assert got.shape == np.shape(expected)
    assert np.abs(got.astype(float) - expected).max(initial=0) <= bound
