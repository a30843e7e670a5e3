"""Frames of video, with FFmpeg as the judge."""

import io
from fractions import Fraction

import av
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import noise

import overblend as ob

LAYOUTS = [
    "yuv420p",
    "yuv422p",
    "yuv444p",
    "yuv420p10le",
    "yuv422p10le",
    "yuv444p10le",
    "nv12",
    "nv21",
    "p010le",
]


def smooth(width, height, phase=0.0):
    y, x = np.mgrid[:height, :width]
    waves = [
        np.sin(x / 41 + phase),
        np.cos(y / 37 - phase),
        np.sin((x + y) / 53),
        np.cos(x / 29 + phase),
    ]
    return (128 + 90 * np.dstack(waves)).astype(np.uint8)


def frame_of(rgba, layout, matrix=1, range=1):
    if matrix == 9 and int(av.__version__.split(".")[0]) < 18:
        pytest.skip("this PyAV cannot convert by BT.2020")
    frame = av.VideoFrame.from_ndarray(rgba, "rgba").reformat(
        format=layout,
        dst_colorspace={1: "ITU709", 5: "ITU601"}.get(matrix, matrix),
        dst_color_range={1: "MPEG", 2: "JPEG"}[range],
    )
    frame.colorspace, frame.color_range = matrix, range
    return frame


def samples(frame):
    """In 8-bit codes, without the padding of rows."""
    is_deep, all = frame.format.name.endswith("le"), []
    for index, plane in enumerate(frame.planes):
        rows = np.frombuffer(plane, "<u2" if is_deep else "u1").reshape(plane.height, -1)
        all.append(rows[:, : plane.width * (1 + (index == 1 == len(frame.planes) - 1))].ravel())
    return np.concatenate(all) / (256 if frame.format.name == "p010le" else 4 if is_deep else 1)


def filtered(frames, name, arguments=None):
    graph = av.filter.Graph()
    node = graph.add(name, arguments)
    sources = [
        graph.add_buffer(width=f.width, height=f.height, format=f.format, time_base=Fraction(1))
        for f in frames
    ]
    for pad, source in enumerate(sources):
        source.link_to(node, 0, pad)
    node.link_to(graph.add("buffersink"))
    graph.configure()
    for source, frame in zip(sources, frames, strict=True):
        frame.pts = 0
        source.push(frame)
    return graph.pull()


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("matrix", [1, 5, 9])
@pytest.mark.parametrize("range", [1, 2])
def test_a_layer_agrees_with_ffmpegs_conversion_of_the_blend(layout, matrix, range):
    below, top = smooth(160, 90), smooth(160, 90, 2)
    below[..., 3] = 255
    frame = frame_of(below, layout, matrix, range)
    ob.composite(frame, top)
    errors = np.abs(samples(frame) - samples(frame_of(ob.blend(below, top), layout, matrix, range)))
    assert errors.max() <= 2 and errors.mean() < 0.5


def test_a_frame_with_alpha_agrees_with_ffmpegs_overlay():
    below, top = frame_of(smooth(160, 90), "yuv420p"), frame_of(smooth(100, 60, 2), "yuva420p")
    ours = ob.blend(below, top, at=(20, 10))
    assert np.abs(samples(ours) - samples(below)).max() > 30
    errors = np.abs(samples(ours) - samples(filtered([below, top], "overlay", "x=20:y=10")))
    assert errors.max() <= 2 and errors.mean() < 0.3


def black(layout="nv12"):
    planes = {"nv12": [(3, 3, 2)], "yuv420p": [(3, 3)] * 2}[layout]
    return ob.VideoFrame(
        layout,
        [np.full((5, 5), 16, np.uint8), *(np.full(shape, 128, np.uint8) for shape in planes)],
    )


def test_planes_in_any_memory():
    logo, clean = noise(1, 3, 3), black()
    held = ob.VideoFrame("nv12", [np.asfortranarray(plane) for plane in black().planes])
    for frame in clean, held:
        ob.composite(frame, (255, 0, 0, 128), size=(1, 1))
        ob.composite(frame, logo, at=(3, 1), mask=logo[..., 0] > 50, tint=(9, 255, 99))
    assert clean.planes[0][0, 0] == 39
    for got, expected in zip(held.planes, clean.planes, strict=True):
        assert_array_equal(got, expected)


def test_a_cross_dissolve():
    assert ob.blend(black(), ob.blend(black(), (255, 255, 255)), opacity=0.2).planes[0][4, 4] == 60


def test_rows_that_run_bottom_up():
    upright, logo = frame_of(smooth(64, 48), "yuv444p"), noise(1, 9, 9)
    flipped = filtered([frame_of(smooth(64, 48)[::-1].copy(), "yuv444p")], "vflip")
    flipped.colorspace, flipped.color_range = 1, 1
    assert flipped.planes[0].line_size < 0
    assert_array_equal(samples(ob.blend(flipped, logo)), samples(ob.blend(upright, logo)))


@pytest.mark.parametrize(
    "layout", ["rgb24", "bgr24", "rgba", "argb", "bgr0", "rgb48le", "yuvj420p"]
)
def test_other_frames(layout):
    frame = av.VideoFrame.from_ndarray(smooth(30, 20), "rgba").reformat(format=layout)
    ob.composite(frame, (200, 90, 30))
    assert np.abs(frame.to_ndarray(format="rgb24") - np.array([200, 90, 30])).max() <= 2


def test_a_decoders_frames_are_left_alone():
    file = io.BytesIO()
    with av.open(file, "w", "nut") as output:
        stream = output.add_stream("mpeg4", width=64, height=48)
        for _ in range(4):
            output.mux(stream.encode(frame_of(smooth(64, 48), "yuv420p")))
        output.mux(stream.encode())

    def decoded(draws):
        with av.open(io.BytesIO(file.getvalue())) as source:
            for frame in source.decode(video=0):
                yield samples(frame)
                if draws:
                    ob.composite(frame, (255, 255, 255))
                    assert samples(frame)[0] == 235

    assert_array_equal(list(decoded(True)), list(decoded(False)))


@pytest.mark.parametrize(
    "src, options, words",
    [
        ((9, 9, 9), {"op": "multiply"}, "multiply has no meaning"),
        ((9, 9, 9), {"gamma_correct": True}, "gamma_correct"),
        ((9, 9, 9), {"dither": True}, "dithering"),
        (black(), {"at": (1, 0)}, "even"),
        (black(), {"tint": (9, 9, 9)}, "tint"),
        (black("yuv420p"), {}, "yuv420p.*nv12"),
    ],
)
def test_refusals(src, options, words):
    frame = black()
    with pytest.raises(ValueError, match=words):
        ob.composite(frame, src, **options)
    assert (frame.planes[0] == 16).all()


def test_bad_frames():
    y, uv = black().planes
    cases = [
        (lambda: ob.VideoFrame("nv12", [y]), "2 planes, but 1"),
        (lambda: ob.VideoFrame("nv12", [y, uv[:2]]), r"needs \(3, 3, 2\)"),
        (lambda: ob.VideoFrame("p010le", [y, uv]), "needs uint16"),
        (lambda: ob.VideoFrame("nv12", [y, uv], matrix="bt123"), "bt123"),
        (lambda: ob.composite(ob.VideoFrame("yuv444p", [y] * 3), (9, 9, 9)), "overlap"),
        (lambda: ob.composite(av.VideoFrame(4, 4, "yuva420p"), (9, 9, 9)), "only be a source"),
        (lambda: ob.composite(av.VideoFrame(4, 4, "yuyv422"), (9, 9, 9)), "reformat"),
        (lambda: ob.composite(y, black()), "RGB first"),
    ]
    for call, words in cases:
        with pytest.raises((TypeError, ValueError), match=words):
            call()


def test_a_frame_on_a_read_only_array_gets_memory_of_its_own():
    array = np.frombuffer(bytes(48), np.uint8).reshape(4, 4, 3)
    frame = av.VideoFrame.from_numpy_buffer(array)
    ob.composite(frame, (1, 2, 3))
    assert frame.to_ndarray()[3, 3].tolist() == [1, 2, 3] and not array.any()


def decoded(codec, width=64, height=48, **options):
    """Its decoder still has the frame."""
    file = io.BytesIO()
    with av.open(file, "w", "matroska") as output:
        stream = output.add_stream(codec, 25, options, width=width, height=height)
        for _ in range(3):
            output.mux(stream.encode(av.VideoFrame.from_ndarray(smooth(width, height), "rgba")))
        output.mux(stream.encode())
    source = av.open(io.BytesIO(file.getvalue()))
    return next(source.decode(video=0)), source


def carried(frame):
    names = "pts dts duration time_base interlaced_frame key_frame pict_type rotation colorspace"
    names += " color_range color_trc color_primaries chroma_location"
    entries = [frame.side_data[index] for index in range(len(frame.side_data))]
    tags = [getattr(frame, name, None) for name in names.split()]
    return tags, [(entry.type, bytes(entry)) for entry in entries]


def test_all_that_a_frame_carries_survives():
    frame, _decoder = decoded("libx264", flags="+ildct")
    before, pixels = carried(frame), samples(frame)
    assert frame.interlaced_frame and before[1]
    result = ob.blend(frame, (255, 255, 255))
    assert carried(result) == before and samples(result)[0] == 235
    assert_array_equal(samples(frame), pixels)
    ob.composite(frame, (255, 255, 255))
    _litter = [bytearray(size) for size in range(40, 800)]
    assert carried(frame) == before


def test_a_copy_of_a_bare_frame_gains_no_tags():
    for layout in "yuv420p", "yuvj420p", "rgb24":
        frame = av.VideoFrame(6, 4, layout)
        assert carried(ob.blend(frame, (9, 9, 9))) == carried(frame)


def test_a_guessed_matrix_yields_to_the_other_frames():
    large, _decoder = decoded("mpeg4", 1280, 720)
    small = av.VideoFrame.from_ndarray(np.full((24, 16), 99, np.uint8), "yuv420p")
    tagged = ob.VideoFrame("yuv420p", [np.full(2 * [side], 99, np.uint8) for side in (4, 2, 2)])
    assert samples(ob.blend(large, small))[0] == samples(ob.blend(small, tagged))[0] == 99
    assert ob.blend(black("yuv420p"), small).planes[0][0, 0] == 99
    small.colorspace, large.colorspace = 5, 1
    with pytest.raises(ValueError, match="bt601"):
        ob.composite(large, small)


def test_an_untagged_frame_has_the_matrix_of_whoever_made_it():
    made = av.VideoFrame.from_ndarray(smooth(1280, 720), "rgba").reformat(format="yuv420p")
    green = ob.blend(made, (0, 200, 0)).to_ndarray(format="rgb24")[9, 9]
    assert np.abs(green - np.array([0, 200, 0])).max() <= 2
    # Players take HD for BT.709.
    assert samples(ob.blend(decoded("mpeg4", 1280, 720)[0], (0, 200, 0)))[0] == 139


@pytest.mark.skipif(not hasattr(av.VideoFrame, "chroma_location"), reason="PyAV does not tell")
@pytest.mark.parametrize("location, siting", [(1, "left"), (2, "center"), (3, "topleft")])
def test_the_siting_of_chroma(location, siting):
    frame = av.VideoFrame.from_ndarray(np.full((12, 8), 128, np.uint8), "yuv420p")
    frame.chroma_location = location
    planes = [np.full(2 * [side], 128, np.uint8) for side in (8, 4, 4)]
    for each in frame, ob.VideoFrame("yuv420p", planes, "bt601", siting=siting):
        ob.composite(each, (255, 0, 0), at=(3, 3), size=(2, 2))
    assert_array_equal(samples(frame), np.concatenate([plane.ravel() for plane in planes]))
    ob.composite(frame, av.VideoFrame(2, 2, "yuv420p"))
