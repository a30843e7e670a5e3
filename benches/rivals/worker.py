"""Runs the rivals that live in Python on the shared buffers, and times them from within.

It prints a line once it has started. Each line of input is a command, and gets one back:

    setup LIBRARY OP WIDTH HEIGHT FORMAT OPACITY COLOR SRC DST MASK   ->  ok
    overlay TOP-LAYOUT FRAME-LAYOUT WIDTH HEIGHT                     ->  ok
    draw                                                             ->  nanoseconds

SRC, DST and MASK are offsets into the file named on the command line. SRC is -1 for the
solid COLOR, and MASK is -1 for no mask.
"""

import mmap
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Any

import av
import cv2
import numpy as np
import numpy.typing as npt
import simd_blend_modes
import skia
from PIL import Image

Draw = Callable[[], int]

# Skia decodes this colour type when it reads it, and so blends in linear light. The Python
# binding has no name for it.
SRGBA = skia.ColorType(int(skia.kR16G16B16A16_unorm_ColorType) + 1)

LAYOUTS: dict[str, tuple[Any, Any]] = {
    "rgb8": (np.uint8, None),
    "rgba8": (np.uint8, skia.kRGBA_8888_ColorType),
    "bgra8": (np.uint8, skia.kBGRA_8888_ColorType),
    "rgba16": (np.uint16, skia.kR16G16B16A16_unorm_ColorType),
    "rgba-f16": (np.float16, skia.kRGBA_F16_ColorType),
    "rgba-f32": (np.float32, skia.kRGBA_F32_ColorType),
}


@dataclass
class Case:
    op: str
    layout: str
    is_srgb: bool
    opacity: float
    color: int
    src: npt.NDArray[Any] | None
    dst: npt.NDArray[Any]
    mask: npt.NDArray[Any] | None


def parse(memory: mmap.mmap, words: list[str]) -> Case:
    width, height = map(int, words[1:3])
    layout, _, transfer = words[3].split("/")
    color, src, dst, mask = map(int, words[5:9])

    def pixels(offset: int) -> npt.NDArray[Any]:
        channels = 3 if layout == "rgb8" else 4
        return np.ndarray((height, width, channels), LAYOUTS[layout][0], memory, offset)

    weights = np.ndarray((height, width), np.uint8, memory, mask) if mask >= 0 else None
    source = pixels(src) if src >= 0 else None
    opacity, is_srgb = float(words[4]), transfer == "srgb"
    return Case(words[0], layout, is_srgb, opacity, color, source, pixels(dst), weights)


def timed(work: Callable[[], object]) -> Draw:
    def draw() -> int:
        start = time.perf_counter_ns()
        work()
        return time.perf_counter_ns() - start

    return draw


def with_skia(case: Case) -> Draw:
    layout = SRGBA if case.is_srgb else LAYOUTS[case.layout][1]
    premultiplied = skia.kPremul_AlphaType
    surface = skia.Surface(case.dst, layout, premultiplied)
    modes = {name[1:].lower(): mode for name, mode in skia.BlendMode.__members__.items()}
    paint = skia.Paint(BlendMode=modes[case.op.replace("-", "")])
    if case.src is None:
        paint.setColor(case.color)
        image = None
    else:
        paint.setAlphaf(case.opacity)
        image = skia.Image.fromarray(case.src, layout, premultiplied, copy=False)
    if case.mask is not None:
        # Skia draws an alpha-only image as a mask for the paint.
        if image is not None:
            paint.setShader(image.makeShader())
        image = skia.Image.fromarray(case.mask, skia.kAlpha_8_ColorType, premultiplied, copy=False)
    canvas, sampling = surface.getCanvas(), skia.SamplingOptions()

    if image is None:
        return timed(lambda: canvas.drawPaint(paint))
    return timed(lambda: canvas.drawImage(image, 0, 0, sampling, paint))


def with_pillow(case: Case) -> Draw:
    assert case.src is not None
    src, dst = Image.fromarray(case.src), Image.fromarray(case.dst)

    def draw() -> int:
        start = time.perf_counter_ns()
        result = Image.alpha_composite(dst, src)
        elapsed = time.perf_counter_ns() - start
        # Pillow returns a new image. Copying it back is not part of its time.
        case.dst[:] = np.asarray(result)
        return elapsed

    return draw


def with_simd_blend_modes(case: Case) -> Draw:
    assert case.src is not None
    # Its floats run to 255, and it returns a new array.
    scale = 1 if case.dst.dtype == np.uint8 else 255
    src, dst = case.src * scale, case.dst * scale
    mode = getattr(simd_blend_modes, case.op.replace("-", "_").replace("src_over", "normal"))
    return timed(lambda: mode(dst, src, case.opacity))


def with_opencv(case: Case) -> Draw:
    """A cross-fade by the opacity, in place."""
    src, dst, factor = case.src, case.dst, case.opacity
    assert src is not None
    cv2.setNumThreads(1)
    return timed(lambda: cv2.addWeighted(dst, 1 - factor, src, factor, 0, dst))


def with_ffmpeg(top: str, below: str, width: int, height: int) -> Draw:
    """The overlay filter on frames of its own, with the conversion that FFmpeg puts before it."""
    noise = np.random.default_rng(1).integers(0, 256, (height, width, 4), np.uint8)
    frames = [av.VideoFrame.from_ndarray(noise, "rgba").reformat(format=f) for f in (below, top)]
    graph = av.filter.Graph()
    graph.threads = 1
    work = {"yuv420p10le": "yuv420p10", "yuv444p": "yuv444"}.get(below, "yuv420")
    overlay, sink = graph.add("overlay", f"format={work}"), graph.add("buffersink")
    sources = [
        graph.add_buffer(width=width, height=height, format=frame.format, time_base=Fraction(1))
        for frame in frames
    ]
    for pad, source in enumerate(sources):
        source.link_to(overlay, 0, pad)
    overlay.link_to(sink)
    graph.configure()
    times = count()

    def step() -> None:
        now = next(times)
        for source, frame in zip(sources, frames, strict=True):
            frame.pts = now
            source.push(frame)
        result = graph.pull()
        assert isinstance(result, av.VideoFrame) and result.format.name == below

    return timed(step)


LIBRARIES: dict[str, Callable[[Case], Draw]] = {
    "Skia": with_skia,
    "Pillow": with_pillow,
    "simd-blend-modes": with_simd_blend_modes,
    "OpenCV": with_opencv,
}


def main() -> None:
    with open(sys.argv[1], "r+b") as file:
        memory = mmap.mmap(file.fileno(), 0)
    draws: list[Draw] = []
    print("ready", flush=True)
    for line in sys.stdin:
        command, *words = line.split()
        if command == "setup":
            draws = [LIBRARIES[words[0]](parse(memory, words[1:]))]
            print("ok", flush=True)
        elif command == "overlay":
            draws = [with_ffmpeg(words[0], words[1], int(words[2]), int(words[3]))]
            print("ok", flush=True)
        else:
            print(draws[0](), flush=True)


if __name__ == "__main__":
    main()
