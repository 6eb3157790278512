"""An uploaded photo, as it is stored: a JPEG that is upright, small and without its location."""

import json
import pickle
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from members.base.refusal import Refusal

PHOTO_MEGABYTES = 25
_STARTS = re.compile(
    rb"\xff\xd8\xff|\x89PNG\r\n|RIFF.{4}WEBP|.{4}ftyp(hei[cxms]|hev[cx]|mif1|msf1)", re.DOTALL
)
_PROGRAM = Path(__file__).with_name("photo_process.py")
_TOO_LARGE = 3  # The program's exit status. Importing it from there would load the decoders here.
_MEMORY = 1024**3
_SECONDS = 60


class Size(NamedTuple):
    longest_side: int
    most_bytes: int


def is_photo(file: UploadedFile) -> bool:
    """By its first bytes, never by its name."""
    file.seek(0)
    start = file.read(16)
    file.seek(0)
    return bool(_STARTS.match(start))


def shrunk(file: UploadedFile, *sizes: Size) -> list[bytes]:
    """A JPEG for each size, or a refusal. It can take seconds, so call it outside any lock."""
    if not is_photo(file):
        raise Refusal(_("This is not a photo. Choose a JPEG, HEIC, PNG or WebP file."))
    if (file.size or 0) > PHOTO_MEGABYTES * 1_000_000:
        raise Refusal(_("This photo is larger than %(size)s MB.") % {"size": PHOTO_MEGABYTES})
    command = [sys.executable, "-P", str(_PROGRAM), str(_MEMORY), json.dumps(sizes)]
    try:
        done = subprocess.run(command, input=file.read(), capture_output=True, timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        raise _too_many_pixels() from None
    if done.returncode == _TOO_LARGE:
        raise _too_many_pixels()
    if done.returncode:
        raise Refusal(_("This photo is damaged and cannot be read. Take it again."))
    return list(pickle.loads(done.stdout))


def _too_many_pixels() -> Refusal:
    return Refusal(_("This picture has too many pixels. Take it again at an ordinary size."))
