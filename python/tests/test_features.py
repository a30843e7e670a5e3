"""What the Rust API has."""

import inspect

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import assert_close, noise, over

import overblend as ob


def pixel(*channels):
    return np.uint8([[channels]])


@pytest.mark.parametrize(
    "dst, src, op, options, expected",
    [
        ((20, 200, 240), (200, 100, 50, 255), "over", {"tint": (255, 128, 64, 204)}, (164, 80, 58)),
        (
            (200, 40, 40, 128),
            (128, 128, 255, 255),
            "multiply",
            {"keep_alpha": True},
            (100, 20, 40, 128),
        ),
        (
            (200, 40, 40, 128),
            (128, 128, 255, 255),
            "atop",
            {"blend": "multiply"},
            (114, 74, 147, 128),
        ),
        ((9, 9, 9, 128), (9, 9, 9, 127), "over", {"overlap": "disjoint"}, (9, 9, 9, 255)),
        ((1, 2, 3), (255, 0, 255), "over", {"color_key": (255, 0, 255)}, (1, 2, 3)),
        ((1, 2, 3, 4), (9, 9, 9), "src", {"mask": pixel(0)}, (0, 0, 0, 0)),
        ((1, 2, 3, 4), (9, 9, 9), "src", {"coverage": pixel(0)}, (1, 2, 3, 4)),
        ((0, 0, 0), (255,), "over", {"mask": ob.Mask.alpha(pixel(1, 2, 3, 77))}, (77, 77, 77)),
        ((0, 0, 0), (255,), "over", {"mask": ob.Mask.luminance(pixel(0, 255, 0))}, (182, 182, 182)),
        (
            (0, 0, 0),
            (255,),
            "over",
            {"mask": ob.Mask.per_channel(pixel(1, 2, 3)[..., ::-1])},
            (3, 2, 1),
        ),
    ],
)
def test_options(dst, src, op, options, expected):
    assert tuple(ob.blend(pixel(*dst), pixel(*src), op, **options)[0, 0]) == expected


def test_colors():
    dst = np.zeros((2, 3), np.uint16)
    assert ob.blend(dst, (255, 255, 255), at=(1, 1), size=(5, 1)).tolist() == [
        [0] * 3,
        [0, 65535, 65535],
    ]
    assert ob.blend(dst, (1, 1, 1, 0.2), clip=np.bool_([[0, 1]])).tolist() == [
        [0, 13107, 0],
        [0] * 3,
    ]
    assert (
        ob.blend(dst, ob.Color(1, 1, 1, 1, premultiplied=True), at=(9, 9)).tolist()
        == [[257] * 3] * 2
    )


def test_conversion_and_unary_operators():
    image, floats = pixel(200, 100, 0, 51), np.full((1, 1, 4), 255, np.float32)
    ob.convert(ob.View(floats, "bgr"), image)
    assert_close(floats, image[..., [2, 1, 0, 3]] / 255)
    for apply, expected in (
        (ob.darken, [100, 50, 0, 51]),
        (ob.dissolve, [200, 100, 0, 17]),
        (ob.opaque, [100, 50, 0, 102]),
    ):
        copy = image.copy()
        apply(copy, {ob.darken: 0.5, ob.dissolve: 1 / 3, ob.opaque: 2}[apply])
        assert copy[0, 0].tolist() == expected
    ob.convert(ob.View(image, alpha="premultiplied"), image)
    assert image[0, 0].tolist() == [40, 20, 0, 51]


def test_cross_dissolve_even_into_an_input():
    start, end = noise(1, 5, 9, 3), noise(2, 5, 9, 3)
    expected = 0.7 * start + 0.3 * end
    ob.cross_dissolve(start, start, end, 0.3)
    assert_close(start, expected, 0.6)


def test_expressions_equal_their_steps():
    a, b, c = (noise(seed, 5, 9, 4, "f4") for seed in range(3))
    layer, below = ob.Layer(a), ob.Expr.destination()
    cases = [
        (layer.over(below), ob.blend(c, a)),
        (layer.inside(b).atop(below), ob.blend(c, ob.blend(b, a, "in"), "atop")),
        (layer.outside(b).xor(below), ob.blend(c, ob.blend(b, a, "out"), "xor")),
        (layer.dissolve(0.5).translate(2, -1).over(below), ob.blend(c, a, opacity=0.5, at=(2, -1))),
        (
            below.stack([("screen", a), ("hue", ob.Layer(b, opacity=0.3))]),
            ob.blend(ob.blend(c, a, "screen"), b, "hue", opacity=0.3),
        ),
        (layer.arithmetic(b, (0, 0, 1, 0)), b),
        (layer.cross_dissolve(b, 0), a),
        (layer.darken(0.5).opaque(0.5).plus((0, 0, 0, 0)), a * [1, 1, 1, 0.5]),
    ]
    for expr, expected in cases:
        got = c.copy()
        ob.render(got, expr)
        assert np.abs(got - expected).max() < 1e-4


def test_a_deep_expression_rounds_once():
    dst, veil = pixel(0), ob.Layer((255, 255, 255), opacity=0.25 / 50_000)
    ob.render(dst, ob.Expr.destination().stack([("over", veil)] * 50_000))
    assert dst.item() == 56


def test_threads_change_nothing():
    dst, src = noise(1, 700, 900), noise(2, 700, 900)
    expected = ob.blend(dst, src, "soft-light", gamma_correct=True)
    assert_array_equal(ob.blend(dst, src, "soft-light", gamma_correct=True, threads=None), expected)
    ob.convert(expected, dst, threads=2)
    ob.render(expected, ob.Layer(src).over(ob.Expr.destination()), threads=3)
    assert_close(expected, over(dst, src))


def test_every_public_name_has_a_docstring():
    for name in set(ob.__all__) - {"BACKEND", "OPERATORS"}:
        assert inspect.getdoc(getattr(ob, name))
