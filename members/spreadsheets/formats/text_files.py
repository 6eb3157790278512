"""The rows of a CSV, TSV or JSON file."""

import csv
import json
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from django.utils.translation import gettext as _

from members.base.refusal import Refusal
from members.spreadsheets.formats import limits
from members.spreadsheets.formats.writing import FORMULA
from members.spreadsheets.notes import Notes
from members.spreadsheets.values.cells import Cell, Row

SEPARATORS = ";,\t|؛،"
_LINE = re.compile(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")
_FILLED_LINE = re.compile(r"\w[^\r\n]*")
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(?:\r\n?|\n)', re.IGNORECASE)


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*\[\s*(\{\s*"|\]\s*$)', text))


def json_rows(text: str) -> Iterator[Row]:
    """A list of objects, numbered as if their keys were a row of titles."""
    limits.check_rows(text.count("}") - 1)
    try:
        objects = json.loads(text)
        titles = list(dict.fromkeys(key for item in objects for key, _value in item.items()))
    except (ValueError, AttributeError, RecursionError) as error:
        message = _("The file is not a JSON list of objects: %(error)s")
        raise Refusal(message % {"error": error}) from None
    yield 1, titles
    for number, item in enumerate(objects, 2):
        yield number, ["" if (value := item.get(key)) is None else str(value) for key in titles]


def separated_rows(
    text: str, known_titles: Callable[[Sequence[Cell]], int], warnings: Notes
) -> Iterator[Row]:
    if max(text.count("\n"), text.count("\r")) > limits.ROWS:
        filled = islice(_FILLED_LINE.finditer(text), limits.ROWS + 2)
        limits.check_rows(sum(1 for _line in filled) - 1)
    if declared := _DECLARED.match(text):  # Excel obeys this line, and neither shows nor counts it
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda each: _fit(text, each, known_titles))
    rows = _records(text, separator, warnings)
    if "'" in text or '="' in text:
        return ((number, [_unguarded(cell) for cell in cells]) for number, cells in rows)
    return rows


def _fit(text: str, separator: str, known_titles: Callable[[Sequence[Cell]], int]) -> list[int]:
    """The right separator shows the titles; failing that, it gives many rows the same width."""
    lines = [_split(found[0][:5000], separator) for found in islice(_LINE.finditer(text), 100)]
    lines = [cells for cells in lines if len(cells) > 1]
    widths = Counter(map(len, lines))
    return [max(map(known_titles, lines), default=0), max(widths.values(), default=0)]


def _split(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _records(text: str, separator: str, warnings: Notes) -> Iterator[tuple[int, list[str]]]:
    taken: list[str] = []

    def lines() -> Iterator[str]:
        for found in _LINE.finditer(text):
            taken.append(found[0])
            yield found[0]

    # A lenient reader would let one stray quote swallow every row after it.
    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    while True:
        number += 1
        taken.clear()
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error:
            if len(taken) > 1 or taken[0].count('"') % 2 or len(taken[0]) > csv.field_size_limit():
                message = _(
                    "Row %(row)s has a quotation mark that is never closed, or is too long."
                )
                raise Refusal(message % {"row": number}) from None
            cells = _split(taken[0], separator)
        if len(taken) > 1 and all(line.count(separator) >= len(cells) - 1 > 0 for line in taken):
            message = _("Quotation marks join several lines into this row. Check that it is one.")
            warnings.add(message, number)
        yield number, cells


def _unguarded(cell: str) -> str:
    """Without what writers add to make a spreadsheet take a cell as text."""
    if cell[:1] == "'" and FORMULA.match(cell):
        return cell[1:]
    return cell[2:-1] if cell[:2] == '="' and cell[2:-1].isalnum() and cell[-1] == '"' else cell
