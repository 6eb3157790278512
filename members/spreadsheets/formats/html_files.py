"""The rows of a web page, which is what many programs send under the name .xls."""

import re
from html.parser import HTMLParser

from django.utils.translation import gettext as _

from members.base.refusal import Refusal
from members.spreadsheets.formats import limits
from members.spreadsheets.formats.marks import Marks
from members.spreadsheets.values.cells import Sheet

_HIDES = re.compile(r"display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)", re.IGNORECASE)


def html_sheet(text: str) -> Sheet:
    """Its tables one below the other, as a spreadsheet shows them."""
    page = _Page()
    try:
        page.feed(text)
        page.close()
    except AssertionError:  # how the parser reports a broken declaration
        page.rows.clear()
    if not page.rows:
        raise Refusal(_("This is not a spreadsheet. Save it as XLSX or CSV."))
    if page.open_tables and not page.ended:
        raise Refusal(
            _("The file is damaged, or is not a spreadsheet. Save it again as XLSX or CSV.")
        )
    rows = ([cell.strip() for cell in cells] for cells in page.rows)
    marks = page.marks
    return Sheet("", marks.shown(enumerate(rows)), False, marks.hidden, marks.struck)


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.marks = Marks()
        self.classes: dict[str, str] = {}
        self.covered: dict[int, int] = {}  # by column: the last row of a cell that spans down
        self.column: int | None = None  # of the open cell
        self.in_row = self.row_struck = self.ended = False
        self.open_tables = self.cell_count = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        named = (self.classes.get(name, "") for name in given.get("class", "").split())
        style = ";".join((*named, given.get("style", "")))
        struck = tag in ("s", "strike", "del") or "line-through" in style
        if tag == "table":
            self.open_tables += 1
            self.covered, self.column, self.in_row = {}, None, False
        elif tag == "tr":
            self._add_row(struck)
            if "hidden" in given or _HIDES.search(style):
                self.marks.hidden.add(len(self.rows) - 1)
        elif tag in ("td", "th"):
            self._add_cell(_span(given.get("colspan", "")), _span(given.get("rowspan", "")))
        elif tag in ("br", "p", "div") and self.column is not None:
            self.rows[-1][self.column] += "\n"
        if self.column is not None:
            self.marks.style(len(self.rows) - 1, self.column, 0, struck or self.row_struck)

    def _add_row(self, struck: bool) -> None:
        limits.check_rows(len(self.rows))
        self.cell_count += len(self.rows[-1]) if self.rows else 0
        limits.check_cells(self.cell_count)
        self.rows.append([])
        self.column, self.in_row, self.row_struck = None, True, struck

    def _add_cell(self, across: int, down: int) -> None:
        if not self.in_row:
            self._add_row(False)
        row, cells = len(self.rows) - 1, self.rows[-1]
        while self.covered.get(len(cells), -1) >= row:
            cells.append("")
        self.column = len(cells)
        limits.check_columns(self.column + 1)
        cells += [""] * min(across, limits.COLUMNS - self.column)
        if down > 1:
            self.covered |= dict.fromkeys(range(self.column, len(cells)), row + down - 1)
            self.marks.merged.append((row, row + down - 1, self.column))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self.column = None
            self.in_row &= tag in ("td", "th")
        if tag == "table":
            self.open_tables = max(0, self.open_tables - 1)
        self.ended |= tag in ("body", "html")

    def handle_data(self, data: str) -> None:
        if self.cdata_elem == "style":
            for rule in data.split("}"):
                selectors, _brace, style = rule.rpartition("{")
                self.classes |= dict.fromkeys(re.findall(r"\.([\w-]+)", selectors), style)
        elif self.column is not None and not self.cdata_elem:
            self.rows[-1][self.column] += re.sub(r"[ \t\r\n]+", " ", data)


def _span(text: str) -> int:
    return max(1, int(text)) if re.fullmatch(r"\s*[0-9]{1,7}\s*", text) else 1
