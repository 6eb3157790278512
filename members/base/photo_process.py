"""A program that reads an attachment on standard input.

Given a list of sizes, it reads a photo and writes a pickled list of JPEG files. Given "pdf", it
reads a PDF and writes a pickled answer to whether that needs a password.

Decoders are native code, and a small file can ask them for any amount of memory. In a process of
its own, under a cap, that harms nobody. This file imports nothing from the project.
"""

import io
import json
import pickle
import resource
import struct
import sys
import traceback
from contextlib import suppress
from pathlib import Path

import pillow_heif
from PIL import ExifTags, Image, ImageFile

_TOO_LARGE = 3  # The exit status for a picture with too many pixels.
_FORMATS = ("JPEG", "PNG", "WEBP", "HEIF")
_MOST_PIXELS = 210_000_000  # The largest phone cameras have 200 million.
_MOST_DECODED = 65_000_000  # Only a JPEG can be decoded at less than its full size.
_QUALITIES = (82, 70, 58, 46)
_LONGEST_PROFILE = 4000
_LONGEST_JPEG_SIDE = 65_000
_JPEG_START = b"\xff\xd8"
_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


def _fitted(image: Image.Image, side: int) -> tuple[int, int]:
    """The size that fits a square of `side`, or a longer one that keeps a long picture readable.

    The narrow side of a picture such as a scrolling screenshot keeps a quarter of `side`.
    """
    narrow, long = sorted(image.size)
    scale = min(1, max(side / long, side / 4 / narrow), _LONGEST_JPEG_SIDE / long)
    return max(1, round(image.width * scale)), max(1, round(image.height * scale))


def _decoded(content: bytes, side: int) -> Image.Image:
    image = Image.open(io.BytesIO(content), formats=_FORMATS)
    if image.width * image.height > _MOST_PIXELS:
        raise MemoryError
    image.draft(None, _fitted(image, side))
    if image.width * image.height > _MOST_DECODED:
        raise MemoryError
    image.load()
    return image


def _whole(content: bytes, side: int) -> Image.Image:
    """Like a browser, this takes a JPEG that lacks its end marker, but not half a picture."""
    try:
        return _decoded(content, side)
    except OSError:
        if not content.startswith(_JPEG_START):
            raise
        ImageFile.LOAD_TRUNCATED_IMAGES = True
        image = _decoded(content, side)
        # Rows that were missing come out middle grey, and those after an error stay black.
        last_row = image.crop((0, image.height - 1, image.width, image.height))
        shades = set(last_row.tobytes())
        if shades <= {127, 128} or shades == {0}:
            raise
        return image


def _turn_of(image: Image.Image) -> Image.Transpose | None:
    """Only the orientation is read. Pillow's `exif_transpose` fails on any tag of an odd type."""
    try:
        return _TURNS.get(image.getexif().get(ExifTags.Base.Orientation, 1))
    except (SyntaxError, ValueError, TypeError, struct.error):
        return None


def _upright(content: bytes, side: int) -> Image.Image:
    """In RGB, fitted to `side`, and with nothing beside its pixels but their colour space."""
    image = _whole(content, side)
    turn = _turn_of(image)
    profile = image.info.get("icc_profile") if image.mode in ("RGB", "RGBA") else None
    if image.mode.startswith("I;16"):  # Converting would clip these greys instead of scaling them.
        image = image.point(lambda grey: grey / 256)
    mode = "RGBA" if image.has_transparency_data else "RGB"
    if image.mode != mode:
        image = image.convert(mode)
    image.thumbnail(_fitted(image, side))
    if turn is not None:
        image = image.transpose(turn)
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
        copy.thumbnail(_fitted(image, side))
        for quality in _QUALITIES:
            file = io.BytesIO()
            copy.save(file, "JPEG", quality=quality, icc_profile=image.info.get("icc_profile"))
            if file.tell() <= most_bytes:
                return file.getvalue()
        side = side * 4 // 5


def _jpegs(content: bytes, sizes: list[tuple[int, int]]) -> list[bytes]:
    pillow_heif.register_heif_opener(decode_threads=1, thumbnails=False)
    Image.MAX_IMAGE_PIXELS = None  # The limits above take its place.
    image = _upright(content, max(side for side, _bytes in sizes))
    return [_jpeg(image, *size) for size in sizes]


def _needs_password(content: bytes) -> bool:
    """A PDF that only forbids editing is encrypted too, but with the empty password."""
    import pypdf  # Photos do not wait for this import.

    reader = pypdf.PdfReader(io.BytesIO(content))
    return reader.is_encrypted and not reader.decrypt("")


def _main(memory: int, task: str) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A dump would hold a member's document.
    with suppress(ValueError, OSError):  # macOS has no such limit.
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    content = sys.stdin.buffer.read()
    try:
        answer = _needs_password(content) if task == "pdf" else _jpegs(content, json.loads(task))
    except MemoryError:
        sys.exit(_TOO_LARGE)
    except Exception as error:
        # The error's text may quote the document, so only its class and its place are given.
        place = traceback.extract_tb(error.__traceback__)[-1]
        file = Path(place.filename).name
        sys.exit(f"Cause: {type(error).__name__} in {file}, line {place.lineno}, {place.name}")
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    _main(int(sys.argv[1]), sys.argv[2])
