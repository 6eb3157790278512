"""Letters for many members, as a zip of files that are printed and handed out by office."""

import re
import tempfile
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.contrib.staticfiles import finders
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from members.jobs.progress import reached
from members.models import Member

MOST_LETTERS = 500  # members on one page or in one file; a browser prints no more with ease
Sheets = Sequence[tuple[str, str]]  # for each, its language and the letter


def pile_files(
    members: Sequence[Member], write: Callable[[Member], Sheets], styles: Sequence[str], look: str
) -> tuple[IO[bytes], dict[str, Any]]:
    """The zip, and the counts that `paper/pile_summary.html` shows.

    `members` are in `HANDING_OUT_ORDER`. The letters' `styles` expect a body of class `look`.
    """
    frame = {"styles": _styles("theme", "site", "foundation", *styles), "body_class": look}
    file = tempfile.TemporaryFile()  # noqa: SIM115, whoever takes the download closes it
    done = letters = files = 0
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for number, (title, pile) in enumerate(_piles(members), 1):
            # A letter that is written in two languages has two sheets.
            written = [letter for letter in map(write, pile) if letter]
            if written:
                sheets = [sheet for letter in written for sheet in letter]
                variables = frame | {"title": title, "sheets": sheets}
                name = re.sub(r"\W+", "-", title).strip("-")[:80]
                page = render_to_string("paper/pile.html", variables)
                archive.writestr(f"{number:04}-{name}.html", page)
                letters += len(written)
                files += 1
            done += len(pile)
            reached(5 + 85 * done // len(members))
    return file, {"letters": letters, "files": files}


def _piles(members: Sequence[Member]) -> Iterator[tuple[str, list[Member]]]:
    for office, group in groupby(members, attrgetter("office")):
        own, name = list(group), office or _("No office")
        for start in range(0, len(own), MOST_LETTERS):
            pile = own[start : start + MOST_LETTERS]
            yield f"{name} ({start + 1}–{start + len(pile)})", pile


def _styles(*names: str) -> str:
    """A file cannot fetch the site's fonts, so it uses the computer's."""
    paths = (Path(str(finders.find(f"css/{name}.css"))) for name in names)
    return re.sub(r"@font-face \{.*?\}", "", "".join(path.read_text("utf-8") for path in paths))
