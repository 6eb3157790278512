"""A program: a photo on standard input, and a pickled list of JPEG files on standard output.

Decoders are native code, and a small file can ask them for any amount of memory. In a process of
its own, under a cap, that harms nobody. This file imports nothing from the project.
"""

import io
import json
import pickle
import resource
import sys
from contextlib import suppress

import pillow_heif
from PIL import Image, ImageOps

_TOO_LARGE = 3  # The exit status for a picture with too many pixels.
_FORMATS = ("JPEG", "PNG", "WEBP", "HEIF")
_MOST_PIXELS = 210_000_000  # The largest phone cameras have 200 million.
_MOST_DECODED = 65_000_000  # Only a JPEG can be decoded at less than its full size.
_QUALITIES = (82, 70, 58, 46)
_LONGEST_PROFILE = 4000


def _upright(content: bytes, side: int) -> Image.Image:
    """In RGB, no longer than `side`, and with nothing beside its pixels but their colour space."""
    image: Image.Image = Image.open(io.BytesIO(content), formats=_FORMATS)
    if image.width * image.height > _MOST_PIXELS:
        raise MemoryError
    scale = min(1, side / max(image.size))
    image.draft(None, (max(1, int(image.width * scale)), max(1, int(image.height * scale))))
    if image.width * image.height > _MOST_DECODED:
        raise MemoryError
    profile = image.info.get("icc_profile") if image.mode in ("RGB", "RGBA") else None
    if image.mode.startswith("I;16"):  # Converting would clip these greys instead of scaling them.
        image = image.point(lambda grey: grey / 256)
    mode = "RGBA" if image.has_transparency_data else "RGB"
    if image.mode != mode:
        image = image.convert(mode)
    image.thumbnail((side, side))
    image = ImageOps.exif_transpose(image)
    # A new image has none of the old one's metadata, such as where it was taken.
    page = Image.new("RGB", image.size, "white")
    page.paste(image, mask=image if mode == "RGBA" else None)
    if profile and len(profile) <= _LONGEST_PROFILE:
        page.info["icc_profile"] = profile
    return page


def _jpeg(image: Image.Image, side: int, most_bytes: int) -> bytes:
    """The quality gives way first, and then the size."""
    while True:
        copy = image.copy()
        copy.thumbnail((side, side))
        for quality in _QUALITIES:
            file = io.BytesIO()
            copy.save(file, "JPEG", quality=quality, icc_profile=image.info.get("icc_profile"))
            if file.tell() <= most_bytes:
                return file.getvalue()
        side = side * 4 // 5


def _main(memory: int, sizes: list[tuple[int, int]]) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A dump would hold a member's document.
    with suppress(ValueError, OSError):  # macOS has no such limit.
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    pillow_heif.register_heif_opener(decode_threads=1, thumbnails=False)
    Image.MAX_IMAGE_PIXELS = None  # The limits above take its place.
    try:
        image = _upright(sys.stdin.buffer.read(), max(side for side, _bytes in sizes))
    except MemoryError:
        sys.exit(_TOO_LARGE)
    pickle.dump([_jpeg(image, *size) for size in sizes], sys.stdout.buffer)


if __name__ == "__main__":
    _main(int(sys.argv[1]), json.loads(sys.argv[2]))
