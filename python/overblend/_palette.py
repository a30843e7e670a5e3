"""Drawing on Pillow's images of mode P, so that each index keeps its colour."""

import numpy as np
from PIL import Image

from ._surface import Array, Box


def has_alphas(image: Image.Image) -> bool:
    return "transparency" in image.info or bool(image.palette and image.palette.mode[-1] == "A")


def _entries(image: Image.Image) -> Array:
    """The RGBA of all 256 indices, as Pillow shows them."""
    ramp = image.crop((0, 0, 256, 1))
    ramp.frombytes(bytes(range(256)))
    return np.array(ramp.convert("RGBA")).reshape(256, 4)


def _words(rgba: Array) -> Array:
    """A number for each colour. All clear ones are 0."""
    return np.where(rgba[..., 3] == 0, 0, np.ascontiguousarray(rgba).view("<u4")[..., 0])


def put_colors(image: Image.Image, box: Box, changed: Array, colors: Array) -> bool:
    """Gives the `changed` pixels in `box` their RGBA `colors`, and says if the palette had room.

    A new colour gets an index beyond the palette's end, or else one that no pixel has.
    """
    entries, count = _entries(image), len(image.getpalette() or ()) // 3
    indices, counts = np.array(image.crop(box)), np.array(image.histogram())
    key = image.info.get("transparency")
    count = max(count, key + 1 if isinstance(key, int) else 0, np.flatnonzero(counts)[-1] + 1)
    is_taken = counts > np.bincount(indices[changed], minlength=256)
    if getattr(image, "is_animated", False):
        # A later frame may have any of them.
        is_taken[:count] = True
    elif isinstance(key, int):
        is_taken[key % 256] = True

    wanted, which = np.unique(_words(colors), return_inverse=True)
    if len(wanted) > 256:
        return False
    matches = wanted[:, None] == _words(entries[:count])
    slots, is_new = matches.argmax(axis=1), ~matches.any(axis=1)
    is_taken[slots[~is_new]] = True
    free = [index for index in (*range(count, 256), *range(count)) if not is_taken[index]]
    added = wanted[is_new].astype("<u4").view(np.uint8).reshape(-1, 4)
    has_translucent = bool((added[:, 3] < 255).any())
    if len(added) > len(free) or has_translucent and is_gif(image):
        return False

    slots[is_new] = free[: len(added)]
    indices[changed] = slots[which]
    image.paste(Image.frombytes("P", box.size, indices.tobytes()), box)
    if len(added):
        entries[slots[is_new]] = added
        entries = entries[: max(count, slots.max() + 1)]
        mode = "RGBA" if key is None and has_alphas(image) else "RGB"
        image.putpalette(entries[:, : len(mode)].tobytes(), mode)
        if isinstance(key, bytes) or key is not None and has_translucent:
            image.info["transparency"] = entries[:, 3].tobytes()
    return True


def is_gif(image: Image.Image) -> bool:
    """Whether it comes from a GIF, in which one index may be clear and none translucent."""
    return image.info.get("version") in (b"GIF87a", b"GIF89a")
