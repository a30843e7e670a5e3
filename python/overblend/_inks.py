"""Drawing on Pillow's images of mode CMYK, without losing their black."""

from collections.abc import Callable

import numpy as np
from PIL import Image, ImageChops

from ._surface import Array


def inks_of(rgb: Array, before: Array) -> Array:
    """The inks that look like `rgb`, for pixels that had the inks `before`.

    Many mixtures look alike. Where a pixel has grown lighter, its black shrinks in proportion.
    Where it has grown darker, black does the darkening.
    """
    color, inks = rgb[..., :3] / np.float32(255), before / np.float32(255)
    black, tiny = inks[..., 3:], np.float32(1e-6)
    old = (1 - inks[..., :3].min(axis=-1, keepdims=True)) * (1 - black)
    new = color.max(axis=-1, keepdims=True)
    lighter = black * (1 - new) / np.maximum(1 - old, tiny)
    darker = 1 - (1 - black) * new / np.maximum(old, tiny)
    black = np.rint(255 * np.where(new >= old, lighter, darker)) / 255
    colored = np.where(black < 1, 1 - color / np.maximum(1 - black, tiny), 0)
    return np.asarray(np.rint(255 * np.concatenate([colored.clip(0), black], axis=-1)), np.uint8)


def draw_each_ink(
    dst: Image.Image, src: Image.Image, draw: Callable[[Image.Image, Image.Image], None]
) -> None:
    """Draws one such image on another ink by ink, as editors do: on the light that each leaves."""
    below, above = (ImageChops.invert(image).split() for image in (dst, src))
    for pair in zip(below, above, strict=True):
        draw(*pair)
    dst.paste(ImageChops.invert(Image.merge("CMYK", below)))
