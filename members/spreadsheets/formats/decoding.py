"""Which encoding a text file is in."""

import codecs
import re
from contextlib import suppress
from itertools import islice

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from members.base.refusal import Refusal
from members.spreadsheets.formats.arabic_pages import arabic_page

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16-le": "UTF-16",
    "utf-16-be": "UTF-16 BE",
    "utf-32-le": "UTF-32",
    "utf-32-be": "UTF-32 BE",
    "cp1252": gettext_lazy("Windows-1252 (French, English)"),
    "cp1256": gettext_lazy("Windows-1256 (Arabic)"),
    "cp850": "MS-DOS 850",
    "mac-roman": "Mac Roman",
    "cp720": gettext_lazy("MS-DOS 720 (Arabic)"),
    "iso8859-6": gettext_lazy("ISO 8859-6 (Arabic)"),
    "mac-arabic": gettext_lazy("Mac (Arabic)"),
}
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARED = re.compile(rb"""\s*<.{0,2000}?(?:charset|encoding)=["']?([\w-]+)""", re.I | re.DOTALL)
_FRENCH_LETTER = re.compile("(?<=[a-z])[éèêëàâçîïôùûü]|[ÉÈÇÏ](?=[A-Z])|É(?=[a-z])")
_LINE_BEYOND_ASCII = re.compile(rb"[\x80-\xff][^\r\n]*")


def detect(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:4000].rstrip(b"\0")
    if start.count(0) > len(start) / 20:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if _decodes(content, "utf-8"):
        return "utf-8"
    lines = [found[0] for found in islice(_LINE_BEYOND_ASCII.finditer(content), 5000)]
    # A code page decodes anything, and would garble a UTF-8 file with one foreign line in it.
    if sum(_decodes(line, "utf-8") for line in lines) > len(lines) / 10:
        return "utf-8"
    declared, arabic = _declared(content), arabic_page(content)
    # Programs name the Western page out of habit, whatever they then write.
    if page := (arabic if declared == "cp1252" else None) or declared or arabic:
        return page
    return max(
        ("cp1252", "cp850", "mac-roman"),
        key=lambda page: len(_FRENCH_LETTER.findall(content[:500_000].decode(page, "replace"))),
    )


def _declared(content: bytes) -> str:
    """The code page that an HTML or XML file names."""
    if found := _DECLARED.match(content[:4000]):
        with suppress(LookupError):
            name = codecs.lookup(found[1].decode()).name
            return name if name in ENCODINGS and not name.startswith("utf") else ""
    return ""


def decode(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding).lstrip("\ufeff").rstrip("\0\x1a")
    except UnicodeDecodeError as error:
        before = content[: error.start].decode(encoding, "replace")
        message = _(
            "Line %(line)s is not written in %(encoding)s. "
            "Choose another encoding, or save the file as XLSX."
        )
        line = 1 + len(re.findall("\r\n?|\n", before))
        raise Refusal(message % {"line": line, "encoding": ENCODINGS[encoding]}) from None


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
