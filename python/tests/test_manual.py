"""Runs the code of the manual's page, on files that it makes."""

import re
from pathlib import Path

import av
import numpy as np
from numpy.testing import assert_array_equal
from PIL import Image

ROOT = Path(__file__).parents[2]


def test_the_pages_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.new("RGB", (320, 180), (0, 0, 200)).save("photo.jpg")
    Image.new("RGBA", (40, 40), (255, 255, 0, 255)).save("logo.png")
    with av.open("clip.mp4", "w") as clip:
        stream = clip.add_stream("mpeg4", 25, width=320, height=180)
        for _ in range(5):
            clip.mux(stream.encode(av.VideoFrame.from_image(Image.new("RGB", (320, 180)))))
        clip.mux(stream.encode())

    names = {}
    for page in "python/README.md", "docs/python.md":
        for code in re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL):
            exec(code, names)

    with Image.open("marked.jpg") as marked:
        assert np.abs(np.subtract(marked.getpixel((284, 144)), (153, 153, 80))).max() < 5
    assert names["poster"].shape == (180, 320, 3) and names["poster"][0, 0, 2] != 200
    with Image.open("twelve.png") as drawn, Image.open(ROOT / "docs/images/twelve.png") as shown:
        assert_array_equal(drawn, shown)
    with av.open("branded.mp4") as branded:
        frames = [frame.to_ndarray(format="rgb24") for frame in branded.decode(video=0)]
    assert len(frames) == 5 and all(frame[60, 60, 0] > 190 > frame[0, 0, 0] for frame in frames)
