"""Arguments in the forms in which people hold them."""

import copy
import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import noise

import overblend as ob

DST, SRC = noise(1, 6, 8), noise(2, 3, 3)


def rendered(expr):
    dst = DST.copy()
    ob.render(dst, expr)
    return dst


def test_whole_floats_are_positions_and_sizes():
    expected = ob.blend(DST, (9, 8, 7), at=(2, 1), size=(3, 4))
    assert_array_equal(ob.blend(DST, (9, 8, 7), at=(2.0, 1.0), size=np.float32([3, 4])), expected)
    for wrong in 0.5, float("inf"), float("nan"):
        with pytest.raises(TypeError, match="two integers"):
            ob.blend(DST, SRC, at=(wrong, 0))


def test_the_operators_of_openraster():
    for name in "screen", "src-over", "dst-in", "color-dodge", "plus":
        assert_array_equal(ob.blend(DST, SRC, f"svg:{name}"), ob.blend(DST, SRC, name))


@pytest.mark.parametrize("color", [SRC[0, 0], SRC[0, 0, :3], np.array([9, 8, 7]), SRC[0, 0] / 255])
def test_an_array_of_three_or_four_is_a_colour(color):
    assert_array_equal(ob.blend(DST, color), ob.blend(DST, color.tolist()))


def test_positions_beyond_32_bits():
    far = {"at": (-(2**33), 0), "size": (2**31 + 5, 1)}
    assert_array_equal(ob.blend(DST, (9, 9, 9), **far), DST)
    below = ob.Expr.destination()
    assert_array_equal(rendered(ob.Layer((9, 9, 9), **far).over(below)), DST)
    long = ob.Layer((9, 9, 9), at=(-(2**31) - 3, 0), size=(2**31 + 5, 1))
    assert_array_equal(rendered(long.over(below)), ob.blend(DST, (9, 9, 9), size=(2, 1)))
    back = ob.Layer(SRC, at=(-(2**70), 1)).translate(2**70 + 2, 0)
    assert_array_equal(rendered(back), rendered(ob.Layer(SRC, at=(2, 1))))


def test_one_layer_in_two_places():
    layer = ob.Layer(SRC)
    twice = layer.translate(4, 0).over(layer).translate(0, 2)
    assert_array_equal(
        rendered(twice), rendered(ob.Layer(SRC, at=(4, 2)).over(ob.Layer(SRC, at=(0, 2))))
    )


@pytest.mark.parametrize("options", [{"opacty": 1}, {"at": 3}, {"opacity": "half"}])
def test_a_layer_refuses_at_once(options):
    with pytest.raises(TypeError, match=next(iter(options))):
        ob.Layer(SRC, **options)


def test_a_bare_layer_in_a_stack_goes_over():
    layers = [ob.Layer(SRC), SRC[:2], (9, 9, 9, 99), ob.View(SRC, "bgr")]
    below = ob.Expr.destination()
    assert_array_equal(
        rendered(below.stack(layers)), rendered(below.stack(["over", each] for each in layers))
    )


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda expr: pickle.loads(pickle.dumps(expr))])
def test_a_deep_expression_can_be_copied(clone):
    layers = [("xor", ob.Layer(SRC, at=(i % 5, i % 3), opacity=0.1)) for i in range(5000)]
    group = ob.Expr.destination().stack(layers).translate(1, 0)
    expr = group.cross_dissolve(group.darken(0.5), 0.3)
    assert_array_equal(rendered(clone(expr)), rendered(expr))
