"""Runs the compose example on files that Pillow writes, and reads its output with Pillow.

Usage: compose.py PATH-TO-COMPOSE
"""

import resource
import signal
import struct
import subprocess
import sys
import tempfile
import unittest
import zlib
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


def with_gamma_curve(exponent):
    """The sRGB profile, with a power in the place of its curve."""
    start = SRGB_PROFILE.index(b"para")
    curve = b"para" + bytes(8) + struct.pack(">I", round(exponent * 65536))
    return SRGB_PROFILE[:start] + curve + SRGB_PROFILE[start + len(curve) :]


def gamma(value):
    return struct.pack(">I", round(value * 100000))


class Compose(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.clear = self.file("clear.png", (0, 0, 0, 0), mode="RGBA")

    def file(self, name, color=(128, 128, 128), size=(16, 16), mode="RGB", **options):
        Image.new(mode, size, color).save(self.folder / name, **options)
        return self.folder / name

    def run_compose(self, source, backdrop, name, *flags, **options):
        out = self.folder / name
        command = [COMPOSE, "over", source, backdrop, out, *flags]
        return out, subprocess.run(
            command, capture_output=True, text=True, check=False, **options
        )

    def refuses(self, contents, says):
        (self.folder / "bad").write_bytes(contents)
        out, result = self.run_compose(self.clear, self.folder / "bad", "refused.png")
        self.assertEqual(result.returncode, 1)
        self.assertIn(says, result.stderr)
        self.assertFalse(out.exists())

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

    def test_a_failed_write_leaves_the_file(self):
        def limit_file_size():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))

        backdrop = self.file("both.png")
        before, names = backdrop.read_bytes(), set(self.folder.iterdir())
        _, result = self.run_compose(
            self.clear, backdrop, "both.png", preexec_fn=limit_file_size
        )
        self.assertEqual(result.returncode, 1)
        self.assertEqual(backdrop.read_bytes(), before)
        self.assertEqual(set(self.folder.iterdir()), names)

    def test_a_replaced_file_keeps_its_mode_and_its_links(self):
        target, link = self.file("target.png"), self.folder / "link.png"
        target.chmod(0o640)
        link.symlink_to(target)
        self.compose(self.file("red.png", (255, 0, 0)), link, "link.png")
        self.assertTrue(link.is_symlink())
        self.assertEqual(target.stat().st_mode & 0o777, 0o640)
        with Image.open(target) as written:
            self.assertEqual(written.getpixel((0, 0))[:3], (255, 0, 0))

    def test_a_file_that_is_cut_short_is_refused(self):
        noise = Image.effect_noise((64, 64), 60).convert("RGB")
        # The comment holds the marker that ends a picture, as a thumbnail does.
        kinds = {"a.jpg": {"comment": b"\xff\xd9"}, "b.jpg": {"progressive": True}}
        for name, options in (kinds | {"c.png": {}}).items():
            noise.save(self.folder / name, **options)
            whole = (self.folder / name).read_bytes()
            for length in [len(whole) // 2, len(whole) - 40]:
                self.refuses(whole[:length], "cut short")

    def test_what_cannot_be_decoded_is_named(self):
        jpeg = self.file("plain.jpg").read_bytes()
        self.refuses(jpeg.replace(b"\xff\xc0", b"\xff\xc9", 1), "arithmetic-coded")
        png = self.file("plain.png").read_bytes()
        header = b"IHDR" + struct.pack(">II", 30000, 30000) + png[24:29]
        huge = png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]
        self.refuses(huge, "memory limit")

    def test_a_profile_is_blended_by_its_own_curve(self):
        dark = self.file("dark.png", (20, 20, 20), icc_profile=with_gamma_curve(2.2))
        plain = self.file("plain.png")
        self.assertEqual(self.compose(dark, plain).getpixel((0, 0))[0], 12)

    def test_colours_that_cannot_be_kept_are_said(self):
        plain = self.file("plain.png")
        self.compose(self.file("inks.jpg", 0, mode="CMYK"), plain, says="CMYK")
        camera = Image.Exif()
        camera.get_ifd(0x8769)[0xA001] = 2
        self.compose(self.file("camera.jpg", exif=camera), plain, says="Adobe RGB")
        hdr = self.file("pq.png", pnginfo=chunks(cICP=bytes([1, 16, 0, 1])))
        _, result = self.run_compose(hdr, hdr, "out.png")
        self.assertIn("blended as sRGB", result.stderr)

    def test_xmp_and_a_resolution_in_exif_are_kept(self):
        exif, xmp = Image.Exif(), b"<x:xmpmeta>a title</x:xmpmeta>"
        exif[0x11A], exif[0x11B] = 300, 150
        backdrop = self.file("tagged.jpg", exif=exif, xmp=xmp)
        for out in ["out.png", "out.jpg"]:
            result = self.compose(self.clear, backdrop, out)
            self.assertEqual([round(dpi) for dpi in result.info["dpi"]], [300, 150])
            self.assertEqual(result.info["xmp"], xmp)
            backdrop = self.folder / out
        titled = self.file("titled.png", pnginfo=chunks(tEXt=b"Title\0a title"))
        self.compose(self.clear, titled, says="not kept from the backdrop: text")

    def test_malformed_chunks(self):
        for name in "gAMA", "sRGB", "cHRM", "cICP":
            for contents in b"", b"\xff" * 3, b"\xff" * 33:
                backdrop = self.file("bad.png", pnginfo=chunks(**{name: contents}))
                out, result = self.run_compose(self.clear, backdrop, "out.png")
                self.assertIn("malformed colour chunk", result.stderr)
                self.assertNotIn(name.encode(), out.read_bytes())
                with Image.open(out) as image:
                    self.assertEqual(image.getpixel((0, 0))[1], 128)

    def test_a_palette_of_four_bytes(self):
        whole = self.file("palette.png", 0, mode="P").read_bytes()
        start = whole.index(b"PLTE") - 4
        end = start + 12 + int.from_bytes(whole[start : start + 4])
        palette = b"PLTE1234"
        chunk = struct.pack(">I8sI", 4, palette, zlib.crc32(palette))
        self.refuses(whole[:start] + chunk + whole[end:], "cannot read")

    def test_files_are_read_by_content(self):
        backdrop = self.file("really-jpeg.png", format="JPEG")
        self.assertEqual(self.compose(self.clear, backdrop).getpixel((0, 0))[1], 128)

    def test_refusals_write_nothing(self):
        for source, name in [(__file__, "out.png"), (self.clear, "out.webp")]:
            out, result = self.run_compose(source, self.clear, name)
            self.assertEqual((result.returncode, result.stderr.count("\n")), (1, 1))
            self.assertFalse(out.exists())


unittest.main()
