"""Runs the compose example on files that Pillow writes, and reads its output with Pillow.

Usage: compose.py PATH-TO-COMPOSE
"""

import struct
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from PIL import Image, ImageCms, ImageOps, PngImagePlugin

COMPOSE = sys.argv.pop()
ORIENTATION = 0x0112
SRGB_PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
WIDE = struct.pack(">8I", 31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000)


def chunks(**contents):
    info = PngImagePlugin.PngInfo()
    for name, data in contents.items():
        info.add(name.encode(), data)
    return info


def gamma(value):
    return struct.pack(">I", round(value * 100000))


class Compose(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.clear = self.file("clear.png", (0, 0, 0, 0), mode="RGBA")

    def file(self, name, color=(128, 128, 128), size=(16, 16), mode="RGB", **options):
        Image.new(mode, size, color).save(self.folder / name, **options)
        return self.folder / name

    def run_compose(self, source, backdrop, name, *flags):
        out = self.folder / name
        command = [COMPOSE, "over", source, backdrop, out, *flags]
        return out, subprocess.run(command, capture_output=True, text=True, check=False)

    def compose(self, source, backdrop, name="out.png", *flags, says=None):
        out, result = self.run_compose(source, backdrop, name, *flags)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual(len(result.stderr.splitlines()), bool(says), result.stderr)
        self.assertIn(says or "", result.stderr)
        return self.enterContext(Image.open(out))

    def test_gamma_is_honoured_unless_as_stored(self):
        linear = self.file("linear.png", pnginfo=chunks(gAMA=gamma(1)))
        plain = self.file("plain.png")
        self.assertEqual(self.compose(linear, plain).getpixel((0, 0))[0], 188)
        self.assertEqual(self.compose(plain, linear).getpixel((0, 0))[0], 55)
        stored = self.compose(linear, plain, "out.png", "--as-stored", says="differ")
        self.assertEqual(stored.getpixel((0, 0))[0], 128)
        # A JPEG has no gamma tag, so the pixels change instead.
        jpeg = self.compose(self.clear, linear, "out.jpg")
        self.assertAlmostEqual(jpeg.getpixel((0, 0))[0], 188, delta=1)

    def test_colour_chunks_are_kept(self):
        tags = {"cICP": bytes([12, 13, 0, 1]), "gAMA": gamma(0.5), "cHRM": WIDE}
        tags["sRGB"] = b"\1"
        backdrop = self.file("wide.png", pnginfo=chunks(**tags))
        self.compose(self.clear, backdrop, says="colour spaces differ")
        written = (self.folder / "out.png").read_bytes()
        for name, data in tags.items():
            self.assertIn(name.encode() + data, written)
        self.compose(backdrop, backdrop)
        self.compose(backdrop, backdrop, "out.jpg", says="cannot name")

    def test_profile_and_resolution_are_kept_between_any_two_kinds(self):
        for name in ["in.png", "in.jpg"]:
            backdrop = self.file(name, icc_profile=SRGB_PROFILE, dpi=(300, 150))
            for out in ["out.png", "out.JPEG"]:
                result = self.compose(self.clear, backdrop, out)
                self.assertEqual(result.format, out[4:].upper())
                self.assertEqual(result.info["icc_profile"], SRGB_PROFILE)
                self.assertEqual([round(dpi) for dpi in result.info["dpi"]], [300, 150])

    def test_a_grey_profile_stays_on_grey_pixels_only(self):
        profile = SRGB_PROFILE.replace(b"RGB ", b"GRAY", 1).replace(b"gTRC", b"kTRC")
        backdrop = self.file("grey.png", 90, mode="L", icc_profile=profile)
        result = self.compose(self.clear, backdrop)
        self.assertEqual((result.mode, result.info["icc_profile"]), ("LA", profile))
        red = self.file("red.png", (255, 0, 0))
        self.assertNotIn(
            "icc_profile", self.compose(red, backdrop, says="dropped").info
        )

    def test_the_source_lands_upright_on_a_turned_backdrop(self):
        source = self.file("white.png", (255, 255, 255), (16, 8))
        for orientation in range(1, 9):
            exif = Image.Exif()
            exif[ORIENTATION] = orientation
            backdrop = self.file("turned.jpg", (0, 0, 0), (48, 32), exif=exif)
            for out in ["out.png", "out.jpg"]:
                result = self.compose(source, backdrop, out, "--at", "8,0")
                self.assertEqual(result.getexif()[ORIENTATION], orientation)
                self.assertEqual(result.size, (48, 32))
                shown = ImageOps.exif_transpose(result).convert("L")
                self.assertEqual(
                    shown.point(lambda v: v > 128).getbbox(), (8, 0, 24, 8)
                )

    def test_what_is_dropped_is_said(self):
        frames = [Image.new("RGB", (16, 16))]
        animation = self.file("moving.png", save_all=True, append_images=frames)
        self.compose(animation, self.clear, says="animated")
        self.compose(self.clear, self.clear, "out.jpg", says="no alpha")

    def test_files_are_read_by_content(self):
        backdrop = self.file("really-jpeg.png", format="JPEG")
        self.assertEqual(self.compose(self.clear, backdrop).getpixel((0, 0))[1], 128)

    def test_refusals_write_nothing(self):
        for source, name in [(__file__, "out.png"), (self.clear, "out.webp")]:
            out, result = self.run_compose(source, self.clear, name)
            self.assertEqual((result.returncode, result.stderr.count("\n")), (1, 1))
            self.assertFalse(out.exists())


unittest.main()
