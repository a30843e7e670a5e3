"""Between the modes of Pillow's images and those that are drawn on."""

import weakref

import numpy as np
from PIL import Image

from . import _inks, _palette
from ._surface import Array, Box

# The type of a sample, and the samples in a pixel, as Pillow keeps them.
STORAGE = {
    "L": ("u1", 1),
    "I;16": ("<u2", 1),
    "I;16L": ("<u2", 1),
    "I;16N": ("=u2", 1),
    "I;16B": (">u2", 1),
    "F": ("=f4", 1),
    **{mode: ("u1", 4) for mode in ("RGB", "RGBX", "RGBA", "RGBa")},
}
# Pillow has no such mode: 16-bit grey with alpha.
DEEP_GRAY_ALPHA = "LA;16"

# What each mode is drawn as, if one of its values is transparent.
_KEYED = {
    "1": "LA",
    "L": "LA",
    "RGB": "RGBA",
    **{mode: DEEP_GRAY_ALPHA for mode in STORAGE if mode.startswith("I;16")},
}


def working_mode(image: Image.Image) -> str:
    """The mode in which its pixels are drawn."""
    if image.mode == "I":
        raise TypeError(
            "an image of mode I has 32-bit integers, whose range is unknown;"
            " use .convert('L') or .convert('I;16')"
        )
    if image.mode in ("P", "PA"):
        return "RGBA" if has_alpha(image) else "RGB"
    if _is_keyed(image):
        return _KEYED[image.mode]
    if image.mode in STORAGE or image.mode in ("LA", "La"):
        return image.mode
    return "L" if image.mode == "1" else "RGB"


def _is_keyed(image: Image.Image) -> bool:
    return image.mode in _KEYED and image.info.get("transparency") is not None


def has_alpha(image: Image.Image) -> bool:
    if image.mode == "P":
        return _palette.has_alphas(image)
    return _is_keyed(image) or image.mode in ("LA", "La", "PA", "RGBA", "RGBa")


def raw_mode(mode: str) -> str:
    return "RGBX" if mode == "RGB" else mode


def image_of(pixels: Array, mode: str) -> Image.Image:
    height, width = pixels.shape[:2]
    return Image.frombytes(mode, (width, height), pixels.tobytes(), "raw", raw_mode(mode))


def with_key_as_alpha(gray: Array, key: int) -> Array:
    return np.dstack([gray, np.where(gray == key, 0, 65535)]).astype(np.uint16)


def put_back(image: Image.Image, box: Box, before: Array, after: Array) -> None:
    """Takes the pixels of `box` in the working mode, which is not the image's own.

    The way back may lose something, so only what has changed takes it.
    """
    mode = working_mode(image)
    changed = (after != before).any(axis=2)
    if has_alpha(image):
        changed &= (after[..., -1] > 0) | (before[..., -1] > 0)
    if not changed.any():
        return
    if image.mode == "P":
        colors = after[changed]
        if mode == "RGB":
            colors[:, 3] = 255
        if _palette.put_colors(image, box, changed, colors):
            return
    elif (stored := _in_own_mode(image, box, after, changed)) is not None:
        return image.paste(stored, box)
    whole = image.convert(mode)
    whole.paste(image_of(after, mode), box)
    # Pillow saves no transparency of mode LA in a GIF.
    _become(image, whole.convert("RGBA") if mode == "LA" and _palette.is_gif(image) else whole)


def _in_own_mode(image: Image.Image, box: Box, after: Array, changed: Array) -> Image.Image | None:
    """The pixels of `box` with those that have `changed`, if the image's mode can hold them."""
    mode, stored = working_mode(image), image.crop(box)
    if image.mode == "PA":
        return None
    if image.mode == "CMYK":
        inks = np.array(stored)
        inks[changed] = _inks.inks_of(after[changed], inks[changed])
        return image_of(inks, "CMYK")
    if mode == DEEP_GRAY_ALPHA:
        # No mode has 16 bits and alpha, so a pixel is clear or opaque, and steps off the key.
        key, gray = image.info["transparency"], after[..., 0]
        gray = np.where(after[..., 1] < 32768, key, np.where(gray == key, key ^ 1, gray))
        return image_of(gray.astype(STORAGE[image.mode][0]), image.mode)

    drawn = image_of(after, mode)
    new = drawn.convert(image.mode, dither=Image.Dither.NONE)
    if _is_keyed(image):
        new.paste(image.info["transparency"], mask=Image.fromarray(after[..., -1] == 0))
    stored.paste(new, mask=Image.fromarray(changed))
    if _is_keyed(image) and (np.asarray(stored.convert(mode))[..., -1] != after[..., -1]).any():
        return None
    return stored


def _become(image: Image.Image, other: Image.Image) -> None:
    """Gives `image` the pixels and mode of `other`, as Pillow's own `putalpha` does."""
    if getattr(image, "is_animated", False) and "seek" not in vars(image):
        _turn_back_at_seek(image)
    image.im, image._mode, image.palette = other.im, other.mode, other.palette
    image.info = {name: value for name, value in image.info.items() if name != "transparency"}


def _turn_back_at_seek(animation: Image.Image) -> None:
    """Pillow decodes each frame onto the one before, which must then have its old mode again."""
    reference, old = weakref.ref(animation), (animation.im, animation.mode, animation.palette)
    info = animation.info

    def seek(frame: int) -> None:
        image = reference()
        if image is None or frame == image.tell():
            return
        new = image.im, image.mode, image.palette, image.info
        (image.im, image._mode, image.palette), image.info = old, info
        position = image.tell()
        try:
            type(image).seek(image, frame)
        finally:
            if image.tell() == position:  # There is no such frame.
                image.im, image._mode, image.palette, image.info = new
            else:
                del vars(image)["seek"]

    vars(animation)["seek"] = seek
