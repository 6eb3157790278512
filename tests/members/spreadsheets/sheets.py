"""Made-up files."""

import csv
import io
import json
from datetime import date, time
from pathlib import Path

import xlsxwriter

SAMPLES = Path(__file__).with_name("samples")
EXPECTED = json.loads((SAMPLES / "expected.json").read_text())
MORE = json.loads((SAMPLES / "more" / "expected.json").read_text())
CLEAN = (SAMPLES / "clean.csv").read_text()
TITLES, *PEOPLE = csv.reader(CLEAN.splitlines())
REQUEST_TITLES = ["member_number", "service", "submitted_at"]


def members(*changes):
    """A table with a row for each dict of facts that differ from the usual member's."""
    usual = dict(zip(TITLES, PEOPLE[0], strict=True))
    rows = [
        usual | {"member_number": f"M{index}", "name": f"Member {index}"} | facts
        for index, facts in enumerate(changes, 1)
    ]
    titles = list(dict.fromkeys(title for row in rows for title in row))
    return [titles, *([row.get(title, "") for title in titles] for row in rows)]


def text_file(rows, separator=",", encoding="utf-8", ending="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=ending).writerows(rows)
    return text.getvalue().encode(encoding)


def workbook(*sheets, then=None):
    """`then(book)` may add what plain rows cannot say."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"strings_to_formulas": False}) as book:
        dated = book.add_format({"num_format": "dd/mm/yyyy hh:mm"})
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                for column, cell in enumerate(row):
                    sheet.write(
                        number, column, cell, dated if isinstance(cell, date | time) else None
                    )
        if then:
            then(book)
    return file.getvalue()


def shown(rows, like):
    """The rows, with only the columns that `like` has."""
    return [{name: row[name] for name in like[0]} for row in rows]
