"""The sheets of an “XML Spreadsheet 2003”, which is also sent under the name .xls."""

from collections.abc import Iterator
from datetime import datetime, time
from typing import Any
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from django.utils.translation import gettext as _

from members.base.refusal import Refusal
from members.spreadsheets.formats import limits
from members.spreadsheets.formats.marks import UNSAVED, Marks, local, padding
from members.spreadsheets.values.cells import Cell, Sheet

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"


def xml_sheets(text: str) -> list[Sheet]:
    """Visible sheets first."""
    book = _Book()
    try:
        for _event, element in _events(text.lstrip()):
            book.take(local(element.tag), element)
    except (ParseError, ValueError, OverflowError):
        raise Refusal(
            _("The file is damaged, or is not a spreadsheet. Save it again as XLSX or CSV.")
        ) from None
    return sorted(book.sheets, key=lambda sheet: sheet.hidden)


def _events(text: str) -> Iterator[Any]:
    if "<!DOCTYPE" in text:  # no spreadsheet writes one, and its entities can fill the memory
        raise ParseError
    parser: Any = XMLPullParser(("end",))
    for start in range(0, len(text), 1 << 16):
        parser.feed(text[start : start + (1 << 16)])
        yield from parser.read_events()
    parser.close()
    yield from parser.read_events()


def _about(element: Element | None) -> dict[str, str]:
    return {} if element is None else {local(key): value for key, value in element.items()}


class _Book:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.styles: dict[str | None, tuple[int, bool]] = {}
        self.cell_count = 0
        self._begin_sheet()

    def _begin_sheet(self) -> None:
        self.marks, self.row, self.column = Marks(), -1, -1
        self.rows: list[tuple[int, list[Cell]]] = []
        self.column_styles: dict[int, str | None] = {}

    def take(self, tag: str, element: Element) -> None:
        if tag not in ("Style", "Column", "Row", "Worksheet"):
            return
        about = _about(element)
        if tag == "Style":
            digits, struck = self.styles.get(about.get("Parent"), (0, False))
            if code := _about(element.find("{*}NumberFormat")).get("Format"):
                digits = padding(code)
            line = _about(element.find("{*}Font")).get("StrikeThrough")
            self.styles[about.get("ID")] = digits, line == "1" if line else struck
        elif tag == "Column":
            first = _place(about, self.column)
            self.column = first + int(about.get("Span", 0))
            columns = range(first, min(self.column + 1, limits.COLUMNS))
            self.column_styles |= dict.fromkeys(columns, about.get("StyleID"))
        elif tag == "Row":
            self._add_row(element, about)
        else:
            hidden = "Hidden" in element.findtext("{*}WorksheetOptions/{*}Visible", "")
            name, marks = about.get("Name", ""), self.marks
            self.sheets.append(
                Sheet(name, marks.shown(self.rows), hidden, marks.hidden, marks.struck)
            )
            self._begin_sheet()
        element.clear()

    def _add_row(self, element: Element, about_row: dict[str, str]) -> None:
        limits.check_rows(len(self.rows))
        row, column, marks = _place(about_row, self.row), -1, self.marks
        cells: list[Cell] = []
        for cell in element.iterfind("{*}Cell"):
            about, data = _about(cell), cell.find("{*}Data")
            column, value = _place(about, column), _value(data)
            if "Formula" in about and value == "" and _about(data).get("Type") != "String":
                value = UNSAVED
            if value != "":
                limits.check_columns(column + 1)
                cells += [*[""] * (column - len(cells)), value]
                style = about.get("StyleID") or about_row.get("StyleID")
                digits, struck = self.styles.get(
                    style or self.column_styles.get(column), (0, False)
                )
                marks.style(row, column, digits, struck or cell.find("{*}Data//{*}S") is not None)
                if down := int(about.get("MergeDown", 0)):
                    marks.merged.append((row, row + down, column))
            column += max(0, int(about.get("MergeAcross", 0)))
        if about_row.get("Hidden") == "1":
            marks.hidden.add(row)
        self.cell_count += len(cells)
        limits.check_cells(self.cell_count)
        self.rows.append((row, cells))
        self.row = row + max(0, int(about_row.get("Span", 0)))


def _place(about: dict[str, str], last: int) -> int:
    place = int(about.get("Index", last + 2)) - 1
    if place <= last or place < 0:
        raise ValueError
    return place


def _value(data: Element | None) -> Cell:
    text = "" if data is None else "".join(data.itertext())
    kind = _about(data).get("Type")
    try:
        if kind == "Number":
            return float(text) if abs(float(text)) < 1e300 else text
        if kind == "DateTime":
            moment = datetime.fromisoformat(text.strip())
            if moment.tzinfo:
                return text
            if moment.year < 1900:  # a time of day alone
                return moment.time()
            return moment.date() if moment.time() == time() else moment
    except ValueError:
        return text
    return {"0": "FALSE", "1": "TRUE"}.get(text, text) if kind == "Boolean" else text
