"""What is probably a mistake draws, with a warning that names the cause and the cure."""

import av
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import noise
from PIL import Image

import overblend as ob

SHAPE = (40, 50)


def to_255(dtype, channels=3):
    floats = noise(1, *SHAPE, channels).astype(dtype)
    if channels % 2 == 0:
        floats[..., -1] = 1
    return floats


def speck(dtype, y=37, x=49, value=1):
    mask = np.zeros(SHAPE, dtype)
    mask[y, x] = value
    return mask


@pytest.mark.parametrize(
    "src",
    [
        *(to_255(dtype) for dtype in ("f2", "f4", ">f4", "f8")),
        *(to_255("f4", channels) for channels in (1, 2, 4)),
        to_255("f4")[..., 0],
        ob.View(to_255("f4", 4)[..., ::-1], "abgr"),
        (100.0, 100.0, 100.0),
        np.float32([100, 100, 100]),
    ],
)
def test_floats_that_run_to_255(src):
    calls = [
        lambda dst: ob.composite(dst, src),
        lambda dst: ob.render(dst, src),
        lambda dst: ob.composite(Image.new("P", SHAPE), src),
        lambda dst: ob.composite(av.VideoFrame(*SHAPE, "yuv420p"), src),
    ]
    for call in calls:
        with pytest.warns(UserWarning, match="far above 1.*255") as caught:
            call(np.zeros((*SHAPE, 3), np.uint8))
        assert [warning.filename for warning in caught] == [__file__]
    # On floats it is HDR.
    assert ob.blend(np.zeros((*SHAPE, 3), np.float32), src).max() > 99


def test_they_go_on_drawing_unless_the_warning_is_an_error():
    dst = np.zeros((*SHAPE, 3), np.uint8)
    for call in ob.composite, ob.convert:
        with pytest.raises(UserWarning):
            call(dst, to_255("f4"))
    with pytest.raises(UserWarning, match="tint"):
        ob.composite(dst, noise(1, 3, 3), tint=(255.0, 128.0, 0.0))
    assert not dst.any()
    with pytest.warns(UserWarning):
        ob.composite(dst, (100.0, 100.0, 100.0))
    assert (dst == 255).all()


@pytest.mark.parametrize("role", ["mask", "coverage", "clip"])
@pytest.mark.parametrize(
    "mask",
    [
        *(speck("u1", y, x) for y, x in [(0, 0), (20, 25), (37, 49), (39, 11)]),
        speck("u2"),
        speck(">u2"),
        speck("u1")[::-1, ::-1],
        Image.fromarray(speck("u1")),
    ],
)
def test_a_mask_of_0_and_1(role, mask):
    with pytest.warns(UserWarning, match=f"{role} has only 0 and 1.*bool"):
        result = ob.blend(np.zeros(SHAPE, np.uint16), (255, 255, 255), **{role: mask})
    assert result.max() in (1, 257)


def test_other_masks_draw_in_silence():
    masks = [speck(bool), speck("f4"), speck("u1", value=0), speck(">u2", value=256)]
    masks += [speck("u1", 20, 25) | speck("u1", y, x, 2) for y, x in np.ndindex(*SHAPE)]
    drawn = [ob.blend(np.zeros(SHAPE, np.uint16), (255, 255, 255), mask=mask) for mask in masks]
    assert [each.max() for each in drawn[:5]] == [65535, 65535, 0, 256, 514]


def test_masked_arrays():
    data = noise(1, 4, 4, 1)[..., 0]
    masked, dst = np.ma.masked_less(data, 100), np.zeros_like(data)
    calls = [
        lambda: ob.composite(masked.copy(), data),
        lambda: ob.composite(dst, (9, 9, 9), mask=masked),
        lambda: ob.blend(masked, data),
        lambda: ob.View(masked),
        lambda: ob.composite(dst, masked),
    ]
    for call in calls:
        with pytest.warns(UserWarning, match="masked array.*filled"):
            call()
    assert_array_equal(dst, data)
    assert_array_equal(ob.blend(dst * 0, np.ma.array(data)), data)
