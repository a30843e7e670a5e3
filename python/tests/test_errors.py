"""What is ambiguous names its cause and its cure, and nothing is written."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from numpy.testing import assert_array_equal
from pictures import noise

import overblend as ob

SRC = noise(2, 4, 6)


def to_255(dtype):
    logo = np.zeros((600, 800, 4), dtype)
    logo[300:330, 400:430] = 255
    return logo


@pytest.mark.parametrize(
    "src, options, error, words",
    [
        (SRC.astype(np.int64), {}, TypeError, "int64.*astype"),
        (SRC > 0, {}, TypeError, "bool"),
        (SRC.tolist(), {}, TypeError, "NumPy array"),
        ("logo.png", {}, TypeError, "is a str"),
        (SRC[0, :, 0], {}, ValueError, r"shape \(6,\)"),
        (np.uint16([9, 9, 9]), {}, ValueError, r"shape \(3,\)"),
        (SRC[None], {}, ValueError, "H×W"),
        (SRC.transpose(2, 0, 1), {}, ValueError, "transpose"),
        *[
            (to_255(dtype), {}, ValueError, "alpha.*divide by 255")
            for dtype in ("f2", "f4", ">f4", "f8")
        ],
        (SRC, {"mask": SRC[..., 0].astype(float)}, ValueError, "mask.*255"),
        (SRC, {"mask": SRC[..., 0].astype(int)}, TypeError, "mask has dtype int64.*bool"),
        (SRC, {"mask": SRC}, ValueError, "Mask.alpha"),
        (SRC, {"mask": SRC[1:, :, 0]}, ValueError, "source is 6×4, the mask is 6×3"),
        (SRC, {"mask": ob.Mask.per_channel(SRC / 255)}, ValueError, "uint8"),
        (SRC, {"op": "mulitply"}, ValueError, "multiply"),
        (SRC, {"op": 3}, TypeError, "name"),
        (SRC, {"op": "xor", "keep_alpha": True}, ValueError, "xor"),
        (SRC, {"opacity": 70}, ValueError, "0 to 1"),
        (SRC, {"opacity": float("nan"), "at": (99, 99), "dither": True}, ValueError, "opacity"),
        (SRC, {"opacity": "1"}, TypeError, "number"),
        (SRC, {"at": (0.5, 0)}, TypeError, "two integers"),
        (SRC, {"overlap": "some"}, ValueError, "disjoint"),
        (SRC, {"threads": 0}, ValueError, "at least 1"),
        (SRC, {"alpha": 1}, TypeError, "unknown option 'alpha'"),
        ((255, 0, 0, 0.5), {}, ValueError, "all integers"),
        ((255.0, 0.0, 0.0, 255.0), {}, ValueError, "255"),
        ((256, 0, 0), {}, ValueError, "0 to 255"),
        ((0, 0, 0), {"size": (-1, 1)}, ValueError, "size"),
        (ob.Layer(SRC), {}, TypeError, "render"),
    ],
)
@pytest.mark.parametrize("steps", [1, -1])
def test_refusals(src, options, error, words, steps):
    dst = noise(1, 4, 6)
    with pytest.raises(error, match=words):
        ob.composite(dst[:, ::steps], src, **options)
    assert_array_equal(dst, noise(1, 4, 6))


def test_bad_destinations():
    for dst in (
        np.broadcast_to(SRC, SRC.shape),
        ob.View(np.frombuffer(bytes(4), np.uint8).reshape(2, 2)),
    ):
        with pytest.raises(ValueError, match="read-only.*copy"):
            ob.composite(dst, SRC)
    with pytest.raises(ValueError, match="destination.*255"):
        ob.composite(to_255("f4"), SRC)
    with pytest.raises(TypeError, match="list"):
        ob.composite(SRC.tolist(), SRC)


@pytest.mark.parametrize(
    "options", [{"order": "grb"}, {"order": "argb"}, {"alpha": "premul"}, {"transfer": "pq"}]
)
def test_bad_views(options):
    with pytest.raises(ValueError, match=next(iter(options.values()))):
        ob.View(SRC[..., :3], **options)


def test_a_runaway_expression_is_refused():
    expr = ob.Layer(SRC)
    with pytest.raises(ValueError, match="262144"):
        for _ in range(64):
            expr = expr.over(expr)


anything = arrays.arrays(
    st.one_of(arrays.scalar_dtypes(), st.sampled_from(["u1", "u2", "f2", "f4", "f8"])),
    arrays.array_shapes(min_dims=0, max_dims=4, min_side=0, max_side=4),
)


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(anything, anything, st.none() | anything, st.sampled_from(ob.OPERATORS), st.booleans())
def test_any_arrays_draw_or_are_refused(dst, src, mask, op, gamma_correct):
    before = dst.tobytes()
    try:
        ob.composite(dst, src, op, mask=mask, gamma_correct=gamma_correct)
    except (TypeError, ValueError):
        assert dst.tobytes() == before
