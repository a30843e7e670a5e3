"""Arrays as people hold them give the picture of a clean one."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from pictures import DTYPES, assert_close, noise, over, peak

import overblend as ob


def unaligned(array):
    memory = np.empty(array.nbytes + 1, np.uint8)[1:].view(array.dtype).reshape(array.shape)
    memory[...] = array
    return memory


# Each gives the same values in other memory.
DISGUISES = {
    "plain": np.copy,
    "crop": lambda a: np.pad(a, [(1, 2), (3, 1), (0, 0)])[1:-2, 3:-1],
    "upside down": lambda a: a[::-1].copy()[::-1],
    "right to left": lambda a: a[:, ::-1].copy()[:, ::-1],
    "channels reversed": lambda a: a[..., ::-1].copy()[..., ::-1],
    "some channels": lambda a: np.pad(a, [(0, 0), (0, 0), (0, 1)])[..., :-1],
    "steps": lambda a: a.repeat(2, 0).repeat(3, 1)[::2, ::3],
    "transposed": lambda a: a.swapaxes(0, 1).copy().swapaxes(0, 1),
    "planar": lambda a: np.moveaxis(np.moveaxis(a, 2, 0).copy(), 0, 2),
    "swapped bytes": lambda a: a.astype(a.dtype.newbyteorder()),
    "unaligned": unaligned,
}
disguises = st.sampled_from(list(DISGUISES)).map(DISGUISES.get)
sides, offsets, kinds = (
    st.integers(0, 20),
    st.integers(-12, 12),
    st.tuples(st.integers(1, 4), st.sampled_from(DTYPES)),
)


@pytest.mark.parametrize("dst_dtype", DTYPES)
@pytest.mark.parametrize("src_dtype", DTYPES)
def test_every_type_on_every_other(dst_dtype, src_dtype):
    for dst_channels, src_channels in np.ndindex(4, 4):
        dst, src = (
            noise(1, 5, 9, dst_channels + 1, dst_dtype),
            noise(2, 5, 9, src_channels + 1, src_dtype),
        )
        assert_close(ob.blend(dst, src), over(dst, src))
        assert_close(ob.blend(dst, src, "multiply", opacity=0.7), over(dst, src, 0.7, np.multiply))


@given(
    st.tuples(sides, sides, kinds),
    st.tuples(sides, sides, kinds),
    st.tuples(disguises, disguises, disguises),
    st.tuples(offsets, offsets),
    st.sampled_from(ob.OPERATORS),
    st.sampled_from([None, "mask", "coverage", "clip"]),
    st.sampled_from([None, "unbounded", "dither", "screen_door", "gamma_correct"]),
)
def test_any_memory_gives_the_same_picture(below, above, disguise, at, op, weight, flag):
    dst, src = (
        noise(seed, height, width, *kind)
        for seed, (height, width, kind) in enumerate([below, above])
    )
    mask, options = noise(3, *above[:2], 1), {flag: True} if flag else {}
    expected = ob.blend(dst, src, op, at=at, **options, **{weight: mask} if weight else {})
    held = disguise[0](dst)
    assert (
        ob.composite(
            held,
            disguise[1](src),
            op,
            at=at,
            **options,
            **{weight: disguise[2](mask)} if weight else {},
        )
        is None
    )
    assert_array_equal(held, expected)


@given(
    st.tuples(offsets, offsets),
    st.sampled_from(["over", "src", "xor"]),
    st.sampled_from(["dither", "screen_door", "unbounded"]),
)
def test_a_layer_is_cut_as_if_it_lay_on_a_larger_canvas(at, op, flag):
    dst, src, mask = noise(1, 9, 11), noise(2, 7, 13), noise(3, 7, 13, 1)
    large = np.pad(dst, [(16, 16), (16, 16), (0, 0)])
    ob.composite(large, src, op, at=(at[0] + 16, at[1] + 16), mask=mask, **{flag: True})
    assert_array_equal(
        ob.blend(dst, src, op, at=at, mask=mask, **{flag: True}), large[16:-16, 16:-16]
    )


@given(st.tuples(offsets, offsets), st.sampled_from(ob.OPERATORS), kinds)
def test_the_short_way_equals_the_general_one(at, op, kind):
    dst, src = noise(1, 9, 11, *kind), noise(2, 7, 13, *kind)
    assert_array_equal(
        ob.blend(dst, src, op, at=at, opacity=0.4),
        ob.blend(dst, ob.View(src), op, at=at, opacity=0.4),
    )


@given(
    st.tuples(offsets, offsets),
    st.sampled_from(ob.OPERATORS),
    kinds,
    st.sampled_from([(9, 99, 200), (9, 99, 200, 77), None]),
)
def test_so_it_does_with_a_mask(at, op, kind, color):
    dst, src, mask = noise(1, 9, 11, *kind), color or noise(2, 7, 13, *kind), noise(3, 7, 13, 1)
    assert_array_equal(
        ob.blend(dst, src, op, at=at, mask=mask), ob.blend(ob.View(dst), src, op, at=at, mask=mask)
    )


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("order", ["bgr", "bgra", "argb", "abgr"])
@pytest.mark.parametrize("op", ["over", "hue"])
def test_orders(dtype, order, op):
    places = ["rgba".index(channel) for channel in order]
    dst, src, options = (
        noise(1, 4, 6, len(order), dtype),
        noise(2, 4, 6, 4, dtype),
        {"tint": (255, 9, 99)},
    )
    expected = ob.blend(dst, src, op, **options)[..., places]
    for source in src, ob.View(src[..., [2, 1, 0, 3]].copy(), "bgr"):
        assert_close(
            ob.blend(ob.View(dst[..., places].copy(), order), source, op, **options), expected, 0
        )


def test_kinds_of_alpha_and_transfers():
    green, red = np.uint8([[[0, 255, 0, 255]]]), np.uint8([[[255, 0, 0, 128]]])
    assert ob.blend(green, red).tolist() == [[[128, 127, 0, 255]]]
    assert ob.blend(green, red, gamma_correct=True).tolist() == [[[188, 187, 0, 255]]]
    assert ob.blend(green, ob.View(red, alpha="premultiplied")).tolist() == [[[255, 127, 0, 255]]]
    assert ob.blend(green, ob.View(red, alpha="opaque")).tolist() == [[[255, 0, 0, 255]]]
    light = ob.View(np.full((1, 1), 0.25), transfer="linear")
    assert ob.blend(green, light, gamma_correct=True)[0, 0, 0] == 137
    assert ob.blend(ob.View(green, transfer=2), light)[0, 0, 0] in (127, 128)


@pytest.mark.parametrize("dtype", ["?", "u1", "u2", "f2", "f4", ">f8"])
@pytest.mark.parametrize("shape", [(5, 9), (5, 9, 1)])
def test_masks(dtype, shape):
    dst, src = noise(1, 5, 9, 3), noise(2, 5, 9)
    mask = noise(3, 5, 9, 1) > 99 if dtype == "?" else noise(3, 5, 9, 1, dtype)
    assert_close(ob.blend(dst, src, mask=mask.reshape(shape)), over(dst, src, mask / peak(dtype)))


def test_broadcast_sources_of_any_size():
    dst, src = noise(1, 4, 6), np.broadcast_to(np.uint8([9, 8, 7, 99]), (10**6, 10**6, 4))
    assert_array_equal(
        ob.blend(dst, src, mask=np.broadcast_to(True, src.shape[:2])), ob.blend(dst, (9, 8, 7, 99))
    )


@given(
    st.tuples(offsets, offsets),
    st.sampled_from([np.s_[:], np.s_[::-1], np.s_[2:, 3:], np.s_[:, ::-1], np.s_[:, :70]]),
)
def test_a_source_may_overlap_the_destination(at, part):
    dst = noise(1, 12, 140)
    expected = ob.blend(dst, dst[part], at=at, mask=dst[part][..., 0])
    plain = ob.blend(expected, expected[part], at=at)
    ob.composite(dst, dst[part], at=at, mask=dst[part][..., 0])
    assert_array_equal(dst, expected)
    ob.composite(dst, dst[part], at=at)
    assert_array_equal(dst, plain)


def test_what_is_not_drawn_on_keeps_its_bits():
    dst, src = noise(1, 6, 6, 3, "f8"), noise(2, 2, 2)
    src[0, 0, 3] = 0
    changed = (ob.blend(dst, src, at=(1, 1)) != dst).any(axis=2)
    assert np.argwhere(changed).tolist() == [[1, 2], [2, 1], [2, 2]]


def test_far_positions_draw_nothing():
    dst = noise(1, 3, 3)
    for at in (2**31, 0), (0, -(2**70)), (np.int64(9), np.uint8(0)):
        assert_array_equal(ob.blend(dst, dst, "src", at=at), dst)


def test_rows_are_never_copied():
    bytes_, floats = noise(1, 400, 400), noise(2, 400, 400, 4, "f4")
    other, deep = bytes_.copy(), ob.View(floats.copy(), "bgr")
    pairs = [
        (bytes_[::-1, 9:], other[5:]),
        (bytes_[..., ::-1], other),
        (ob.View(floats, "bgr"), deep),
        (floats.T.T, other),
    ]
    tracemalloc.start()
    for dst, src in pairs:
        ob.composite(dst, src, mask=None, dither=False)
    # Where one must be, only what is drawn on is.
    ob.composite(bytes_.swapaxes(0, 1), other[:20, :20])
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert most < 100_000
