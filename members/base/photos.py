"""Reading uploaded photos and PDFs, in a confined process.

A photo is stored as a JPEG that is upright, small and without its location.
"""

import json
import logging
import pickle
import re
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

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
_PDF_START = b"%PDF-"
_PDF_LEADING_BYTES = 1024  # Readers look this far for the start of a PDF.
_log = logging.getLogger(__name__)


class _Unreadable(Exception):
    """The decoder failed."""


class _TooLarge(_Unreadable):
    """The decoder ran out of memory or of time."""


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
    try:
        return list(_read_confined(file.read(), json.dumps(sizes)))
    except _TooLarge:
        message = _("This picture has too many pixels. Take it again at an ordinary size.")
    except _Unreadable:
        message = _("This photo is damaged and cannot be read. Take it again.")
    raise Refusal(message)


def is_pdf(file: UploadedFile) -> bool:
    """Some banks' sites and scanners put other bytes before the start of a PDF."""
    file.seek(0)
    start = file.read(_PDF_LEADING_BYTES + len(_PDF_START))
    file.seek(0)
    return _PDF_START in start and not start.startswith(b"PK")  # A ZIP file may hold a PDF.


def checked_pdf(file: UploadedFile) -> bytes:
    """The PDF as it came, or a refusal if staff could not open it. Call it outside any lock."""
    content: bytes = file.read()
    try:
        locked = _read_confined(content, "pdf")
    except _Unreadable:
        # Viewers repair more than the library does, so a file that starts as a PDF is kept.
        if content.startswith(_PDF_START):
            return content
        raise Refusal(_("This PDF is damaged. Send a photo of the document instead.")) from None
    if locked:
        raise Refusal(
            _("This PDF needs a password. Send a copy without one, or a photo of the document.")
        )
    return content


def _read_confined(content: bytes, task: str) -> Any:
    command = [sys.executable, "-P", str(_PROGRAM), str(_MEMORY), task]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        _log.warning("An attachment was not read within %s seconds.", _SECONDS)
        raise _TooLarge from None
    if done.returncode == 0:
        return pickle.loads(done.stdout)
    if done.returncode == _TOO_LARGE:
        _log.warning("An attachment was too large to decode.")
        raise _TooLarge
    # The decoders' own warnings may quote the document, so only the program's line is logged.
    cause = re.search(r"^Cause: .*", done.stderr.decode(errors="replace"), re.MULTILINE)
    _log.warning(
        "An attachment was not read (exit status %s). %s",
        done.returncode,
        cause[0] if cause else "The decoder gave no cause.",
    )
    raise _Unreadable
