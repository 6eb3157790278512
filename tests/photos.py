"""Made-up photos."""

from io import BytesIO
from random import Random

import pillow_heif
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

pillow_heif.register_heif_opener()


def photo_file(image=None, format="JPEG", **options):
    file = BytesIO()
    (image or Image.new("RGB", (60, 40), "teal")).save(file, format, **options)
    return SimpleUploadedFile("photo", file.getvalue())


def phone_photo(size=(4000, 3000)):
    """Noise, which no picture is harder to compress than."""
    noise = Image.frombytes("RGB", size, Random(1).randbytes(3 * size[0] * size[1]))
    return photo_file(noise, quality=70)
