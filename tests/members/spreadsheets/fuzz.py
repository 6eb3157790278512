"""Feeds our own readers made-up bytes. Not part of the suite: it needs `pip install atheris`.

    python -m tests.members.spreadsheets.fuzz -max_total_time=300 -max_len=3000 FOLDER SAMPLES

FOLDER is an empty folder for the inputs that it keeps. A refusal is fine; an exception is not.
"""

import os
import sys
from contextlib import suppress

import atheris
import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
with atheris.instrument_imports(include=["members.spreadsheets"], enable_loader_override=False):
    django.setup()
    from allocation.files.kinds import KINDS
    from members.spreadsheets import title_hints
    from members.spreadsheets.cleaning import Cleaner
    from members.spreadsheets.formats import decoding
    from members.spreadsheets.plan import Plan
    from members.spreadsheets.reader import Reader
    from members.spreadsheets.table import Options
    from members.spreadsheets.titles import Titles
    from members.spreadsheets.values import dates
    from members.spreadsheets.values.cells import tidy
    from members.spreadsheets.values.date_widgets import BirthDateWidget, MomentWidget, YearWidget
    from members.spreadsheets.values.widgets import CountWidget, Fault, ReasonWidget

MEMBERS = KINDS["members"]()
TITLES = Titles(MEMBERS.phrases())
WIDGETS = (BirthDateWidget(), MomentWidget(), YearWidget(), CountWidget(0, 40), ReasonWidget(99))
WIDGETS[0].stand_in = "07-01"


def one_cell(text):
    tidy(text).encode()
    dates.parse_clock(text)
    TITLES.meaning(text)
    title_hints.zone_in(text)
    for widget in WIDGETS:
        with suppress(Fault):
            widget.clean(text)


def one_file(content):
    table = Reader(TITLES, MEMBERS.missing, Options(), lambda count: None).read(content)
    assert table.rows == sorted(set(table.rows))
    assert all(len(cells) == len(table.rows) for cells in table.cells.values())
    if table.titles:
        cleaner = Cleaner(Plan(table), MEMBERS.fields, MEMBERS.labels())
        cleaner.check_columns([])
        cleaner.check_cells()
        cleaner.decide_date_order("")
        cleaner.column("birth_date")


def one_input(content):
    if content.startswith((b"PK", b"\xd0\xcf")):  # another process reads those, and may crash
        return
    if len(content) < 80:
        one_cell(content.decode(decoding.detect(content), "replace"))
    one_file(content)


if __name__ == "__main__":
    atheris.Setup(sys.argv, one_input)
    atheris.Fuzz()
