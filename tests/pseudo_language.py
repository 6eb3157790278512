"""A made-up language with no Latin letter, so that any Latin word is one that escaped translation.

It takes the place of Arabic. Like a real catalogue, it knows only the messages that the extractor
finds, and Django's own.
"""

import io
import json
import re
from contextlib import contextmanager
from html.parser import HTMLParser
from string import ascii_letters
from unittest.mock import patch
from zipfile import ZipFile

from django.core.cache import cache
from django.template import engines
from django.utils import translation
from django.utils.translation import trans_real
from openpyxl import load_workbook

from allocation.wording import explanation
from members.base import formats
from tests import catalogues

LANGUAGE = "ar"
_LETTERS = str.maketrans(ascii_letters, "абцдефгһийклмнопщрстувшхызАБЦДЕФГҺИЙКЛМНОПЩРСТУВШХЫЗ")
_MARKUP = re.compile(r"(%(?:\(\w+\))?[-.\d]*[a-z%]|\{[^}]*\}|<[^>]*>|&\w+;)")
_NOT_WORDS = re.compile(
    r"""https?://\S+ | \S+@\S+  # a link or an e-mail address
    | (?:[A-Z0-9]{4,5}-)+[A-Z0-9]{2,5}\b  # a code on a letter
    | [\w-]+\.(?:csv|json|xlsx|pdf|py)\b  # the name of a file
    | \{'(?:conditions|levels)':.*  # criteria as the trail stores them
    | member:\S+  # the user name of a member
    | \w*\d\w*  # a hash or a member number
    """,
    re.VERBOSE,
)


def disguised(message):
    """The message in other letters, with its placeholders and tags as they are."""
    pieces = _MARKUP.split(message)
    pieces[::2] = [piece.translate(_LETTERS) for piece in pieces[::2]]
    return "".join(pieces)


@contextmanager
def spoken():
    real = trans_real.translation(LANGUAGE)
    ours = {
        f"{context}\x04{message}" if context else message
        for context, message in catalogues.our_messages()
    }

    def in_disguise(key, shown, real_translation):
        if key in ours or real_translation != shown:
            return disguised(shown.rpartition("\x04")[2])
        return shown

    def gettext(message):
        return in_disguise(message, message, type(real).gettext(real, message))

    def ngettext(singular, plural, count):
        found = type(real).ngettext(real, singular, plural, count)
        return in_disguise(singular, singular if count == 1 else plural, found)

    _forget_rendered_text()
    try:
        with (
            patch.multiple(real, gettext=gettext, ngettext=ngettext),
            translation.override(LANGUAGE),
        ):
            yield
    finally:
        _forget_rendered_text()


def _forget_rendered_text():
    """What is kept by language must not pass between this one and Arabic."""
    cache.clear()
    for kept in (explanation._wording, explanation._age, formats._written_minute):
        kept.cache_clear()
    for loader in engines["django"].engine.template_loaders:
        loader.reset()


def latin_words(text):
    return set(re.findall(r"[A-Za-z][A-Za-z_]+", _NOT_WORDS.sub(" ", text)))


class _Page(HTMLParser):
    """What a reader sees or hears, apart from code and passages in another language."""

    VERBATIM = ("script", "style", "code", "pre", "textarea")
    SPOKEN = ("title", "alt", "placeholder", "aria-label", "label", "data-label")

    def __init__(self):
        super().__init__()
        self.texts, self.skipped = [], []

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        classes = (given.get("class") or "").split()
        if self.skipped:
            if tag == self.skipped[0]:
                self.skipped.append(tag)
        elif tag in self.VERBATIM or "code" in classes or given.get("lang", LANGUAGE) != LANGUAGE:
            assert tag != "html", "The page is in another language."
            if tag != "input":
                self.skipped.append(tag)
        else:
            self.texts += [given.get(name) or "" for name in self.SPOKEN]
            if tag == "input" and given.get("type") == "submit":
                self.texts.append(given.get("value", ""))

    def handle_endtag(self, tag):
        if self.skipped and tag == self.skipped[0]:
            self.skipped.pop()

    def handle_data(self, data):
        if not self.skipped:
            self.texts.append(data)


def texts_in(content, kind):
    """The pieces of text in a page or a download. `kind` is its media type or its file name."""
    if "html" in kind:
        page = _Page()
        page.feed(content.decode())
        return page.texts
    if "spreadsheetml" in kind:
        return list(_cells(content))
    if "zip" in kind:
        with ZipFile(io.BytesIO(content)) as archive:
            return [t for name in archive.namelist() for t in texts_in(archive.read(name), name)]
    if "json" in kind:
        return json.dumps(json.loads(content), ensure_ascii=False, indent=0).splitlines()
    if "calendar" in kind:
        unfolded = content.decode().replace("\r\n ", "").replace("\\n", " ")
        return re.findall(r"^(?:SUMMARY|DESCRIPTION|LOCATION):(.*)", unfolded, re.MULTILINE)
    if "image" in kind or "pdf" in kind or content.startswith(b"%PDF"):
        return []  # People attach these.
    return content.decode().splitlines()


def _cells(content):
    for sheet in load_workbook(io.BytesIO(content)):
        yield sheet.title
        for row in sheet.iter_rows():
            yield from (cell.value for cell in row if cell.data_type == "s" and cell.value)
