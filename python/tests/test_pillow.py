"""Pillow's images, with Pillow as the judge."""

import io
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import assert_close, noise
from PIL import Image, ImageChops

import overblend as ob

MODES = ["1", "L", "LA", "La", "P", "PA", "RGB", "RGBA", "RGBa", "RGBX", "CMYK", "YCbCr", "HSV"]
KEYED = ["P with a key", "P with alphas", "P of RGBA", "L with a key", "RGB with a key"]


def picture(seed, kind, size=(20, 12)):
    rgba = Image.fromarray(noise(seed, size[1], size[0])).copy()
    mode = kind.split()[0]
    if kind == "P of RGBA":
        return rgba.quantize(40)
    if kind in ("La", "RGBa", "LA", "RGBA"):
        return rgba.convert(kind.upper()).convert(kind)
    image = rgba.convert("RGB").convert(mode)
    if mode == "PA":
        image.putalpha(rgba.getchannel("A"))
    if "with" in kind:
        image.info["transparency"] = (
            bytes(range(256)) if "alphas" in kind else image.getpixel((3, 3))
        )
    return image


def seen(image):
    """As it looks on grey."""
    rgba = image.convert("LA" if image.mode == "La" else "RGBA").convert("RGBA")
    return np.asarray(Image.alpha_composite(Image.new("RGBA", image.size, "grey"), rgba))


@pytest.mark.parametrize("size", [(20, 12), (1, 1), (0, 3), (2300, 2100)])
@pytest.mark.parametrize("is_mapped", [False, True])
def test_alpha_composite_agrees_with_pillow(size, is_mapped):
    arrays = [noise(seed, size[1], size[0]) for seed in (1, 2)]
    a, b = (Image.fromarray(each) if is_mapped else Image.fromarray(each).copy() for each in arrays)
    result = ob.alpha_composite(a, b)
    assert (result.mode, result.size) == ("RGBA", size)
    assert result.tobytes() == ob.blend(*arrays).tobytes()
    assert all(
        high <= 1
        for _, high in filter(
            None, ImageChops.difference(result, Image.alpha_composite(a, b)).getextrema()
        )
    )
    assert a.tobytes() == arrays[0].tobytes()


def test_alpha_composite_refuses_two_sizes():
    with pytest.raises(ValueError, match="do not match"):
        ob.alpha_composite(picture(1, "RGBA"), picture(2, "RGBA", (3, 3)))


@pytest.mark.parametrize("kind", MODES + KEYED)
def test_any_mode_as_a_source(kind):
    src = picture(1, kind)
    assert_close(np.asarray(ob.blend(Image.new("RGBA", src.size, "grey"), src)), seen(src), 1)


@pytest.mark.parametrize("kind", MODES + KEYED)
def test_any_mode_as_a_mask(kind):
    mask, expected = picture(1, kind), Image.new("L", (20, 12))
    result = ob.blend(expected, (255, 255, 255), mask=mask)
    rgba = mask.convert("LA" if kind == "La" else "RGBA")
    if mask.has_transparency_data:
        assert_array_equal(result, rgba.getchannel("A"))
    else:
        assert_close(np.asarray(result), np.asarray(rgba)[..., :3] @ [0.2126, 0.7152, 0.0722])


@pytest.mark.parametrize("kind", MODES + KEYED)
def test_any_mode_as_a_destination(kind):
    dst = picture(1, kind)
    before, opacity = seen(dst), 1 if kind == "1" else 0.5
    ob.composite(dst, (255, 255, 255), at=(2, 1), size=(9, 7), opacity=opacity)
    after, inside = seen(dst), np.zeros((12, 20), bool)
    inside[1:8, 2:11] = True
    assert dst.mode == (
        kind.split()[0] if kind not in ("PA", *KEYED[3:]) else "LA" if kind[0] == "L" else "RGBA"
    )
    assert_array_equal(after[~inside], before[~inside])
    assert_close(
        after[inside],
        before[inside] * (1 - opacity) + 255 * opacity,
        4 if kind in ("YCbCr", "HSV") else 2,
    )


def test_a_palette_that_overflows_becomes_true_colour_and_saves():
    dst, src, file = (
        picture(1, "P with a key", (40, 40)),
        picture(2, "RGBA", (30, 30)),
        io.BytesIO(),
    )
    expected = ob.blend(dst.convert("RGBA"), src)
    ob.composite(dst, src)
    dst.save(file, "PNG")
    assert_array_equal(Image.open(file), expected)


@pytest.mark.parametrize("mode", ["I;16", "I;16L", "I;16B"])
@pytest.mark.parametrize("is_mapped", [False, True])
def test_sixteen_bits(mode, is_mapped):
    values = noise(1, 3, 5, 1, ">u2" if mode == "I;16B" else "<u2")[..., 0]
    image = Image.frombuffer(mode, (5, 3), values.tobytes(), "raw", mode, 0, 1)
    image = image if is_mapped else image.copy()
    assert_array_equal(ob.blend(values * 0, image), values)
    ob.composite(image, image, "multiply")
    assert_array_equal(image, ob.blend(values, values, "multiply"))


def test_modes_whose_range_is_in_doubt():
    assert ob.blend(Image.new("F", (1, 1), 0.5), (0, 0, 0), opacity=0.5).getpixel((0, 0)) == 0.25
    with pytest.raises(ValueError, match="mode F.*255"):
        ob.blend(noise(1, 3, 3), picture(1, "L").convert("F"))
    with pytest.raises(TypeError, match="mode I.*convert"):
        ob.blend(noise(1, 3, 3), Image.new("I", (3, 3)))


def test_a_mapped_image_leaves_its_array_alone():
    array = noise(1, 4, 4)
    image = Image.fromarray(array)
    ob.composite(image, (1, 2, 3))
    assert image.getpixel((3, 3)) == (1, 2, 3, 255)
    assert_array_equal(array, noise(1, 4, 4))


@pytest.mark.parametrize("format", ["PNG", "TIFF", "BMP", "GIF", "PPM"])
def test_files_that_are_not_yet_loaded(format, tmp_path):
    picture(1, "L").save(tmp_path / "file", format)
    with Image.open(tmp_path / "file") as dst, Image.open(tmp_path / "file") as src:
        ob.composite(dst, src, "difference")
        assert dst.convert("L").getextrema() == (0, 0)


def test_an_image_in_several_blocks_is_drawn_on_in_place():
    dst = Image.new("RGB", (3000, 2000), (0, 0, 100))
    ob.composite(dst, (200, 0, 0), at=(2990, 1000), size=(99, 9999), opacity=0.5)
    assert sorted(dst.getcolors()) == [(10_000, (100, 0, 50)), (5_990_000, (0, 0, 100))]


def test_neither_pillow_nor_pyav_is_imported():
    code = "import numpy, overblend, sys; a = numpy.ones((2, 2)); overblend.blend(a, a, mask=a);"
    subprocess.run(
        [sys.executable, "-P", "-c", code + "assert not {'PIL', 'av'} & {*sys.modules}"], check=True
    )
