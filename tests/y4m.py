"""Runs the y4m example between two ffmpegs, and holds its logo against FFmpeg's own overlay.

Usage: y4m.py PATH-TO-Y4M
"""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from PIL import Image, ImageChops

Y4M = sys.argv.pop()
SIZE, FRAMES = (321, 181), 3
CLIP = "-f lavfi -i color=0x3060c0:s=322x182:r=3:d=1,format=yuv444p,crop=321:181"
FFMPEG = "ffmpeg -v error"


def pictures(commands):
    line = f"set -o pipefail; {commands} -f rawvideo -pix_fmt rgb24 -"
    data = subprocess.run(
        ["bash", "-c", line], check=True, stdout=subprocess.PIPE
    ).stdout
    step = 3 * SIZE[0] * SIZE[1]
    return [
        Image.frombytes("RGB", SIZE, data[at : at + step])
        for at in range(0, len(data), step)
    ]


class Y4m(unittest.TestCase):
    def test_in_a_pipe(self):
        logo = self.enterContext(tempfile.NamedTemporaryFile(suffix=".png")).name
        picture = Image.new("RGB", (64, 64), (240, 180, 20))
        picture.putalpha(Image.linear_gradient("L").resize((64, 64)))
        picture.save(logo)
        judge = "-filter_complex overlay=248:9:format=rgb"
        expected = pictures(f"{FFMPEG} {CLIP} -i {logo} {judge}")[0]

        for layout in "yuv420p", "yuvj420p", "yuv422p", "yuv444p", "yuv444p10le":
            with self.subTest(layout):
                start = (
                    f"{FFMPEG} {CLIP} -pix_fmt {layout} -strict -1 -f yuv4mpegpipe -"
                )
                frames = pictures(f"{start} | {Y4M} 'A title' {logo} | {FFMPEG} -i -")
                self.assertEqual(frames, frames[:1] * FRAMES)
                inner = ImageChops.difference(frames[0], expected).crop(
                    (252, 13, 308, 69)
                )
                self.assertLessEqual(max(high for _, high in inner.getextrema()), 6)
                darkest, lightest = (
                    frames[0].crop((0, 157, 321, 170)).convert("L").getextrema()
                )
                self.assertTrue(
                    darkest < 50 and lightest > 220, "no white title on a dark bar"
                )

    def test_bad_streams(self):
        for data, words in [
            (b"RIFF", "not a Y4M"),
            (b"YUV4MPEG2 W0 H2\n", "width"),
            (b"YUV4MPEG2 W2 H2 Cmono\n", "Cmono"),
            (b"YUV4MPEG2 W2 H2\nFRAME\n12345", "cut short"),
        ]:
            result = subprocess.run(
                [Y4M, "title"], input=data, capture_output=True, check=False
            )
            self.assertEqual(result.returncode, 1)
            self.assertIn(words, result.stderr.decode())

    def test_a_title_that_is_not_utf8(self):
        result = subprocess.run(
            [Y4M, b"\xff"], input=b"", capture_output=True, check=False
        )
        self.assertEqual(result.returncode, 1)
        self.assertIn(b"ASCII", result.stderr)

    def test_an_interlaced_stream_is_drawn_on_with_a_warning(self):
        data = b"YUV4MPEG2 W2 H2 It\nFRAME\n123456"
        result = subprocess.run(
            [Y4M, "title"], input=data, capture_output=True, check=True
        )
        self.assertEqual(len(result.stdout), len(data))
        self.assertIn(b"interlaced", result.stderr)

    def test_the_manuals_pipe_keeps_the_colour_tags(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        Image.new("RGBA", (8, 8)).save(folder / "logo.png")
        page = (Path(__file__).parents[1] / "docs/video.md").read_text()
        pipe = page.split("```sh")[1].split("```")[0].replace("ffmpeg", FFMPEG)
        pipe = pipe.replace(
            "cargo run --release --example y4m --", str(Path(Y4M).resolve())
        )
        probe = "ffprobe -v error -show_streams out.mp4"
        line = (
            f"set -eo pipefail; {FFMPEG} -f lavfi -i color=d=0.1 in.mp4; {pipe} {probe}"
        )
        result = subprocess.run(
            ["bash", "-c", line], cwd=folder, check=True, stdout=subprocess.PIPE
        )
        for tag in "space", "transfer", "primaries":
            self.assertIn(f"color_{tag}=bt709", result.stdout.decode())


unittest.main()
