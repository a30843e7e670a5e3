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
    on_its_side = Image.Exif()
    on_its_side[0x0112] = 6
    Image.new("RGB", (320, 180), (0, 0, 200)).save("photo.jpg", exif=on_its_side)
    first, second = (Image.new("RGBA", (80, 60)) for _ in range(2))
    first.paste("red", (0, 50, 9, 60))
    second.paste("blue", (9, 50, 20, 60))
    first.save("loop.gif", save_all=True, append_images=[second], duration=[30, 70], disposal=2)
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
        assert marked.size == (180, 320) and 0x0112 not in marked.getexif()
        assert np.abs(np.subtract(marked.getpixel((144, 284)), (153, 153, 80))).max() < 5
    with Image.open("stamped.gif") as stamped:
        stamped.seek(1)
        looks = [stamped.convert("RGBA").getpixel(at) for at in [(9, 9), (15, 55), (3, 55)]]
        assert looks[:2] == [(255, 255, 0, 255), (0, 0, 255, 255)] and looks[2][3] == 0
        assert stamped.info["duration"] == 70
    assert names["poster"].shape == (180, 320, 3) and names["poster"][0, 0, 2] != 200
    with Image.open("twelve.png") as drawn, Image.open(ROOT / "docs/images/twelve.png") as shown:
        assert_array_equal(drawn, shown)
    with av.open("branded.mp4") as branded:
        frames = [frame.to_ndarray(format="rgb24") for frame in branded.decode(video=0)]
    assert len(frames) == 5 and all(frame[60, 60, 0] > 190 > frame[0, 0, 0] for frame in frames)
