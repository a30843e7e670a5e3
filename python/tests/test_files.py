"""What a Pillow image carries beside its pixels survives a draw, and a save after it."""

import io
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import assert_close
from PIL import Image, ImageCms, ImageSequence

import overblend as ob

COLORS = [(0, 0, 0), (200, 30, 30), (30, 200, 30), (30, 30, 200)]
STAMP = {"at": (6, 2), "size": (8, 4)}
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


def reopened(image, format, **options):
    file = io.BytesIO()
    image.save(file, format, **options)
    return Image.open(file)


def stripes(shift=0, colors=COLORS):
    indices = (np.arange(32) // 8 + shift) % 4 * np.ones((16, 1))
    image = Image.frombytes("P", (32, 16), indices.astype(np.uint8).tobytes())
    image.putpalette([channel for color in colors for channel in color])
    return image


def look(image):
    """RGBA, with no colour where there is no alpha."""
    rgba = np.array(image.convert("RGBA"))
    return rgba * (rgba[..., 3:] > 0)


@pytest.mark.parametrize(
    "format, mode",
    [
        (format, mode)
        for format, modes in {
            "PNG": "1 L LA P RGB RGBA",
            "GIF": "L P",
            "BMP": "1 L P RGB",
            "TIFF": "1 L LA P PA RGB RGBA CMYK YCbCr",
            "WEBP": "RGB RGBA",
            "JPEG": "L RGB CMYK",
            "TGA": "L LA P RGB RGBA",
            "PPM": "1 L RGB",
        }.items()
        for mode in modes.split()
    ],
)
@pytest.mark.parametrize("is_copied", [False, True])
def test_each_mode_in_each_format(format, mode, is_copied):
    exif = Image.Exif()
    exif[0x010E] = "a title"
    quality = {"WEBP": {"lossless": True}, "JPEG": {"quality": 100, "subsampling": 0}}
    # Before version 13, Pillow cannot read its own uncompressed TIFF of that mode.
    options = quality.get(format, {"compression": "tiff_lzw"} if mode == "YCbCr" else {})
    original = stripes().convert(mode if mode[0] == "P" else "RGB").convert(mode)
    image = reopened(original, format, dpi=(150, 150), exif=exif, icc_profile=PROFILE, **options)
    expected, info = ob.blend(look(image), (255, 255, 255), **STAMP), dict(image.info)

    if is_copied:
        image = ob.blend(image, (255, 255, 255), **STAMP)
    else:
        ob.composite(image, (255, 255, 255), **STAMP)
    assert image.info == info
    assert_close(look(image), expected, 2 * (mode == "YCbCr"))
    is_lossy = format == "JPEG" or mode == "YCbCr"
    assert_close(look(reopened(image, format, **options)), expected, 5 * is_lossy)


@pytest.mark.parametrize("format", ["GIF", "PNG"])
@pytest.mark.parametrize("is_copied", [False, True])
def test_a_transparent_index_and_all_others_stay(format, is_copied):
    image = reopened(stripes(), format, transparency=0)
    before, palette = np.array(image), image.getpalette()
    expected = ob.blend(look(image.copy()), (9, 99, 199), **STAMP)
    if is_copied:
        image = ob.blend(image, (9, 99, 199), **STAMP)
    else:
        ob.composite(image, (9, 99, 199), **STAMP)
    assert (image.mode, image.info["transparency"]) == ("P", 0)
    assert image.getpalette()[: len(palette)] == palette
    assert_array_equal(np.array(image)[8:], before[8:])
    for other in "GIF", "PNG":
        assert_array_equal(look(reopened(image, other)), expected)


@pytest.mark.parametrize("format", ["GIF", "PNG"])
@pytest.mark.parametrize("mode", ["P", "L"])
@pytest.mark.parametrize("op, alpha", [("over", 128), ("dst-out", 255)])
def test_a_draw_that_changes_alpha_beside_a_key(format, mode, op, alpha):
    image = reopened(stripes().convert(mode), format, transparency=0, optimize=False)
    expected = ob.blend(look(image.copy()), (255, 255, 255, alpha), op, **STAMP)
    ob.composite(image, (255, 255, 255, alpha), op, **STAMP)
    assert_array_equal(look(reopened(image, "PNG")), expected)
    assert_array_equal(look(reopened(image, format))[..., 3] == 0, expected[..., 3] == 0)


@pytest.mark.parametrize("mode, key", [("1", 0), ("L", 0), ("RGB", (0, 0, 0))])
def test_a_key_stays_a_key_until_a_pixel_needs_its_colour(mode, key):
    image = reopened(stripes().convert("RGB").convert(mode), "PNG", transparency=key)
    expected = ob.blend(look(image), (255, 255, 255), **STAMP)
    ob.composite(image, (255, 255, 255), **STAMP)
    assert image.mode == mode
    assert_array_equal(look(reopened(image, "PNG")), expected)
    ob.composite(image, (0, 0, 0), **STAMP)
    assert_array_equal(look(reopened(image, "PNG")), ob.blend(expected, (0, 0, 0), **STAMP))


@pytest.mark.parametrize("format", ["GIF", "PNG"])
@pytest.mark.parametrize("spare", [16, 252])
@pytest.mark.parametrize("stamp", [(9, 99, 199), (9, 99, 199, 128)])
def test_later_frames_still_decode(format, spare, stamp):
    colors = COLORS + [(i, i, 77) for i in range(spare)]
    first, *rest = (stripes(shift, colors) for shift in range(3))
    file = io.BytesIO()
    options = {"disposal": 2, "optimize": False} if format == "GIF" else {}
    first.save(file, format, save_all=True, append_images=rest, transparency=0, **options)
    with Image.open(file) as clean:
        frames = [look(frame.copy()) for frame in ImageSequence.Iterator(clean)]
    with Image.open(file) as animation:
        for frame, before in zip(ImageSequence.Iterator(animation), frames, strict=True):
            ob.composite(frame, stamp, **STAMP)
            assert_array_equal(look(frame.copy()), ob.blend(before, stamp, **STAMP))


def test_a_palette_with_alphas_gains_entries():
    image = reopened(stripes(), "PNG", transparency=bytes([0, 100]))
    expected = ob.blend(look(image.copy()), (9, 99, 199, 50), **STAMP)
    ob.composite(image, (9, 99, 199, 50), **STAMP)
    assert image.mode == "P"
    assert_array_equal(look(reopened(image, "PNG")), expected)


def test_sixteen_bit_grey_with_a_transparent_value():
    image = Image.frombytes("I;16", (3, 1), np.array([300, 301, 40000], "<u2").tobytes())
    image.info["transparency"] = 300
    assert ob.blend(np.full((1, 3), 7, np.uint16), image).tolist() == [[7, 301, 40000]]
    assert ob.blend(np.zeros((1, 3), np.uint8), (9, 9, 9), mask=image).tolist() == [[0, 9, 9]]
    ob.composite(image, np.uint16([[[300, 0], [300, 65535], [0, 32768]]]))
    again = reopened(image, "PNG")
    assert np.array(again).tolist() == [[300, 301, 20000]] and again.info["transparency"] == 300


@pytest.mark.parametrize(
    "inks, color, opacity, expected",
    [
        ((0, 0, 0, 255), (255, 255, 255), 0.1, (0, 0, 0, 230)),
        ((0, 0, 0, 128), (255, 255, 255), 0.5, (0, 0, 0, 64)),
        ((0, 0, 0, 0), (0, 0, 0), 1, (0, 0, 0, 255)),
        ((200, 100, 50, 0), (255, 255, 255), 0.5, (100, 50, 25, 0)),
        ((200, 100, 0, 60), (0, 0, 0), 0.5, (200, 100, 0, 157)),
        ((9, 9, 9, 9), Image.new("CMYK", (1, 1), (60, 40, 40, 255)), 1, (60, 40, 40, 255)),
        ((100, 0, 0, 0), Image.new("CMYK", (1, 1), (0, 0, 0, 200)), 0.5, (50, 0, 0, 100)),
    ],
)
def test_cmyk_keeps_its_black(inks, color, opacity, expected):
    result = ob.blend(Image.new("CMYK", (1, 1), inks), color, opacity=opacity)
    assert_close(np.array(result)[0, 0], expected, 2)


def test_cmyk_looks_as_rgb_would():
    inks, top = np.random.default_rng(1).integers(0, 256, (2, 40, 40, 4), np.uint8)
    image = Image.frombytes("CMYK", (40, 40), inks.tobytes())
    assert_close(look(ob.blend(image, top)), ob.blend(look(image), top), 2)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads Linux's count of memory")
def test_pillows_faults_are_avoided():
    code = """
import numpy as np, overblend as ob, resource
from PIL import Image
mapped = Image.fromarray(np.zeros((9, 9, 4), np.uint8))
mapped.readonly = 0
ob.composite(mapped, (1, 2, 3))
assert ob.blend(np.zeros((1, 1, 3), np.uint8), mapped).tolist() == [[[1, 2, 3]]]
peaks = []
for _ in range(40):
    ob.composite(Image.new("RGB", (1000, 1000)), Image.new("RGBA", (1000, 1000), "red"))
    peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
assert peaks[-1] - peaks[4] < 40_000, peaks
"""
    subprocess.run([sys.executable, "-P", "-c", code], check=True)
