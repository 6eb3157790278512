import struct
import zlib
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import ExifTags, Image

from members.base import photos
from members.base.photos import Size, shrunk
from members.base.refusal import Refusal
from tests.photos import photo_file

SMALL = Size(100, 50_000)


def stored(file):
    return Image.open(BytesIO(shrunk(file, SMALL)[0]))


@pytest.mark.parametrize("format", ["JPEG", "HEIF", "PNG", "WEBP"])
def test_a_photo_is_stored_upright_shrunk_and_without_its_location(format):
    sideways = Image.new("RGB", (400, 200), "white")
    sideways.paste("black", (0, 0, 200, 200))  # Turned a quarter clockwise, the left is the top.
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    exif[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSAreaInformation: b"Agadir"}
    file = photo_file(sideways, format, exif=exif.tobytes(), comment="Agadir", xmp=b"Agadir")
    assert b"Agadir" in file.read()
    (content,) = shrunk(file, SMALL)
    image = Image.open(BytesIO(content))
    assert (image.format, image.size, dict(image.getexif())) == ("JPEG", (50, 100), {})
    assert image.getpixel((25, 10))[0] < 20 < 235 < image.getpixel((25, 90))[0]
    assert b"Agadir" not in content


@pytest.mark.parametrize(
    ("image", "grey"),
    [(Image.new("RGBA", (9, 9), (0, 0, 0, 0)), 255), (Image.new("I;16", (9, 9), 2**15), 128)],
)
def test_a_transparent_or_deep_scan_stays_readable(image, grey):
    assert stored(photo_file(image, "PNG")).getpixel((4, 4)) == (grey, grey, grey)


@pytest.mark.parametrize("side", [9000, 2**31 - 1])
def test_absurd_dimensions_are_refused_from_the_header(side):
    png = bytearray(photo_file(format="PNG").read())
    png[16:24] = struct.pack(">II", side, side)
    png[29:33] = struct.pack(">I", zlib.crc32(png[12:29]))
    with pytest.raises(Refusal, match="too many pixels"):
        stored(SimpleUploadedFile("photo", bytes(png)))


def test_a_picture_that_passes_the_memory_cap_is_refused(monkeypatch):
    monkeypatch.setattr(photos, "_MEMORY", 200 * 1024**2)
    assert stored(photo_file()).size == (60, 40)
    with pytest.raises(Refusal, match="too many pixels"):
        stored(photo_file(Image.new("1", (8000, 8000)), "PNG"))


@pytest.mark.parametrize("mode", ["L", "RGB", "CMYK"])
def test_a_photo_cut_short_is_refused_and_the_log_says_where(caplog, mode):
    whole = photo_file(Image.effect_noise((200, 200), 50).convert(mode)).read()
    with pytest.raises(Refusal, match="damaged"):
        stored(SimpleUploadedFile("photo", whole[: len(whole) // 2]))
    assert "OSError in ImageFile.py" in caplog.text
