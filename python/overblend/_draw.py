"""Drawing a layer, a frame or an expression."""

from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar, Unpack, overload

from numpy import ndarray

from . import _native
from ._expr import Expr, Operand, expr_of, steps_of
from ._images import Picture, copy_of, is_av, is_pillow, surface_of, unwrap
from ._layer import Checked, Inputs, Options, Source, number_of, operator_of, pair_of
from ._mask import MaskLike
from ._surface import Array, Box, Reading
from ._video import VideoFrame, edit_frame, read_frame
from ._view import ArraySurface, View
from ._whole import thread_count

if TYPE_CHECKING:
    import av
    import PIL.Image

_PLAIN = frozenset({ndarray, tuple, type(None)})

Like = TypeVar("Like", Array, "PIL.Image.Image", "av.VideoFrame", VideoFrame)


def composite(
    dst: "Picture | VideoFrame",
    src: "Source | VideoFrame",
    op: str = "over",
    *,
    at: tuple[int, int] = (0, 0),
    opacity: float = 1.0,
    mask: "MaskLike | None" = None,
    gamma_correct: bool = False,
    threads: int | None = 1,
    **options: Unpack[Options],
) -> None:
    """Draws `src` on `dst`, in place. Other Python threads run meanwhile.

    Args:
        dst: An array, a `View`, a Pillow image, a `VideoFrame` or one of PyAV's frames.
        src: The same, of any size and type, or a colour. A colour fills its mask, its `size`, or
            else everything. A frame of Y′CbCr goes only on another.
        op: One of `OPERATORS`. On video it is "over".
        at: Where the source's top left corner lands, as (x, y). It may lie outside.
        opacity: Scales the source, from 0 to 1.
        mask: Scales each of its pixels: an array of bool, uint8, uint16 or floats, a Pillow image,
            or a `Mask`.
        gamma_correct: Takes the images for sRGB, and blends their light.
        threads: The most that draw, or None for every core. Video takes one.

    Keyword Args:
        coverage: Like a mask, but mixes the operator's result with the destination.
        clip: More coverage, of any size, that lies on the destination and is 0 outside.
        tint: A colour that multiplies the source.
        color_key: The colour that is transparent in the source.
        size: The (width, height) of a colour.
        overlap: "uncorrelated", "disjoint" or "conjoint": how the two shapes lie within a pixel.
        blend: A blend mode to mix into the source before a Porter–Duff operator.
        keep_alpha: Locks the destination's alpha, for over, plus and the blend modes.
        dither: Dithers where an integer destination cannot hold the result.
        screen_door: Turns alpha into a pattern of opaque and transparent pixels.
        unbounded: Applies the operator outside the source too, as on an HTML canvas.

    Raises:
        TypeError, ValueError: For what is ambiguous or wrong. Nothing has been written then.
    """
    is_plain = type(dst) is ndarray and type(src) in _PLAIN and type(mask) in _PLAIN and not options
    if (
        is_plain
        and threads == 1
        and _native.composite_plain(dst, src, op, at, opacity, mask, bool(gamma_correct))
    ):
        return
    if isinstance(src, Expr):
        raise TypeError("draw an expression with render(dst, expr.over(Expr.destination()))")
    op, threads, below = operator_of(op), thread_count(threads), unwrap(dst, True)
    if isinstance(below, VideoFrame):
        if op != "src-over" or gamma_correct:
            raise ValueError(
                f"{'gamma_correct' if gamma_correct else op} has no meaning on video, where"
                " stored values are drawn over"
            )
        above = unwrap(src, False)
        if isinstance(above, VideoFrame):
            _settle_guesses((dst, below), (src, above))
        return _on_video(below, above, at, opacity, mask, options)

    surface = surface_of(below, "destination", True)
    layer = Checked(src, at, opacity, mask, options)
    if is_pillow(dst) and is_pillow(src) and dst.mode == src.mode == "CMYK":
        from . import _inks

        if layer.takes_channels_alike(op):
            draw = partial(composite, op=op, opacity=opacity, mask=mask, threads=threads, **options)
            return _inks.draw_each_ink(dst, src, partial(draw, at=at, gamma_correct=gamma_correct))
    window = layer.reach(surface.box)
    is_mirrored = surface.prefers_mirror and layer.allows_mirror(op)
    inputs = Inputs(surface.reading(gamma_correct, is_mirrored))
    placed = layer.place(inputs, window)
    with surface.edit(window, inputs.reading) as pixels:
        _native.composite(pixels, window[:2], op, placed, inputs.pixels, threads)


def _settle_guesses(below: tuple[Any, VideoFrame], above: tuple[Any, VideoFrame]) -> None:
    """Takes two frames, each as it was given and as its planes. A guess yields to the other's."""
    for (given, own), (_, other) in (above, below), (below, above):
        if is_av(given):
            from . import _av

            own.siting = other.siting
            if _av.is_untagged(given):
                own.matrix = other.matrix


def _on_video(
    dst: VideoFrame, src: Any, at: Any, opacity: Any, mask: Any, options: Options
) -> None:
    with edit_frame(dst) as frame:
        if not isinstance(src, VideoFrame):
            inputs, (height, width) = Inputs(Reading(saturates=True)), dst.planes[0].shape[:2]
            placed = Checked(src, at, opacity, mask, options).place(
                inputs, Box(0, 0, width, height)
            )
            return _native.draw_on_frame(frame, placed, inputs.pixels)
        for name, value in {"mask": mask, **options}.items():
            if value is not None and value is not False:
                raise ValueError(
                    f"a frame on a frame takes only at and opacity, not {name};"
                    " give it a plane of alpha"
                )
        # No frame is so large that it would show from beyond 32 bits.
        x, y = (max(-(2**31), min(each, 2**31 - 2)) for each in pair_of(at, "at"))
        _native.draw_frame(frame, read_frame(src), (x, y), number_of(opacity, "opacity"))


@overload
def blend(
    backdrop: View,
    src: Source,
    op: str = ...,
    *,
    at: tuple[int, int] = ...,
    opacity: float = ...,
    mask: "MaskLike | None" = ...,
    gamma_correct: bool = ...,
    threads: int | None = ...,
    **options: Unpack[Options],
) -> Array: ...
@overload
def blend(
    backdrop: Like,
    src: "Source | VideoFrame",
    op: str = ...,
    *,
    at: tuple[int, int] = ...,
    opacity: float = ...,
    mask: "MaskLike | None" = ...,
    gamma_correct: bool = ...,
    threads: int | None = ...,
    **options: Unpack[Options],
) -> Like: ...
def blend(backdrop: Any, src: Any, op: str = "over", **options: Any) -> Any:
    """Like `composite`, with the same options, but draws on a copy of `backdrop` and returns that.

    For a `View` it returns an array with the same meaning.
    """
    result, dst = copy_of(backdrop)
    composite(dst, src, op, **options)
    return result


def alpha_composite(im1: "PIL.Image.Image", im2: "PIL.Image.Image") -> "PIL.Image.Image":
    """Pillow's function: a new image of `im2` over `im1`, which have one size.

    It takes any mode. A pixel that comes out transparent has colour 0.
    """
    result, dst = copy_of(im1)
    sizes = [surface_of(image, "image").box.size for image in (im1, im2)]
    if sizes[0] != sizes[1]:
        raise ValueError(
            f"images do not match: they are {sizes[0]} and {sizes[1]}; use blend() to place one"
        )
    composite(dst, im2)
    return result  # type: ignore[no-any-return]


def render(
    dst: Picture, expr: Operand, *, gamma_correct: bool = False, threads: int | None = 1
) -> None:
    """Overwrites every pixel of `dst` with an expression, in one pass and with one rounding.

    To draw on what is there, use `Expr.destination()` in it.
    """
    surface = surface_of(dst, "destination", True, is_read=False)
    inputs = Inputs(surface.reading(gamma_correct))
    steps = steps_of(expr_of(expr), inputs, surface.box)
    if isinstance(surface, ArraySurface) and any(step.method == "destination" for step in steps):
        surface.check_alpha()
    with surface.edit(surface.box, inputs.reading) as pixels:
        _native.render(pixels, steps, inputs.pixels, thread_count(threads))
