"""The marks of an ODS sheet."""

from itertools import product
from xml.parsers import expat
from zipfile import ZipFile

from python_calamine import PasswordError

from members.spreadsheets.formats.marks import UNSAVED, Marks

_WIDEST = 16_384


class Book:
    def __init__(self, archive: ZipFile) -> None:
        names, manifest = archive.namelist(), "META-INF/manifest.xml"
        if manifest in names and b"encryption-data" in archive.read(manifest):
            raise PasswordError
        self.sheets: dict[str, Marks] = {}
        self.counts_from_1904 = False
        self.digits: dict[str, int] = {}  # by number style
        self.styles: dict[str, tuple[str, bool]] = {}  # a number style, and whether it strikes
        self.style, self.written, self.struck = "", False, False
        self.cell: dict[str, str] = {}
        self.text: list[str] = []
        for part in ("styles.xml", "content.xml"):
            if part in names:
                parser = expat.ParserCreate()
                parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
                parser.CharacterDataHandler = self.text.append
                with archive.open(part) as file:
                    parser.ParseFile(file)

    def marks(self, name: str) -> Marks:
        return self.sheets.get(name) or Marks()

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        get = attributes.get
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self.cell, self.written, self.struck = attributes, False, False
            self.text.clear()
        elif tag == "table:null-date":
            self.counts_from_1904 = get("table:date-value", "").startswith("1904")
        elif tag == "text:p":
            self.written = True
        elif tag == "text:span":
            self.struck |= self._look(get("text:style-name", ""))[1]
        elif tag == "table:table-row":
            self.about_row, self.column = attributes, 0
            self.height = int(get("table:number-rows-repeated", 1))
        elif tag == "table:table-column":
            count = min(int(get("table:number-columns-repeated", 1)), _WIDEST)
            self.columns += [get("table:default-cell-style-name", "")] * count
        elif tag == "table:table":
            self.sheet = self.sheets[get("table:name", "")] = Marks()
            self.row = 0
            self.columns: list[str] = []
        else:
            self._learn_style(tag, attributes)

    def _learn_style(self, tag: str, attributes: dict[str, str]) -> None:
        get = attributes.get
        if "style:name" in attributes:
            self.style = attributes["style:name"]
        if tag == "style:style":
            number, struck = self.styles.get(get("style:parent-style-name", ""), ("", False))
            self.styles[self.style] = get("style:data-style-name", number), struck
        elif tag == "number:number" and get("number:decimal-places", "0") == "0":
            digits = int(get("number:min-integer-digits", 0))
            self.digits[self.style] = digits if 1 < digits <= 40 else 0
        elif (line := get("style:text-line-through-style")) and self.style in self.styles:
            self.styles[self.style] = self.styles[self.style][0], line != "none"

    def _look(self, style: str) -> tuple[int, bool]:
        number, struck = self.styles.get(style, ("", False))
        return self.digits.get(number, 0), struck

    def _end(self, tag: str) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            width = int(self.cell.get("table:number-columns-repeated", 1))
            if self.written or {"table:formula", "office:value-type"} & self.cell.keys():
                rows = range(self.row, self.row + self.height)
                for row, column in product(rows, range(self.column, self.column + width)):
                    self._mark(row, column)
            self.column, self.cell = self.column + width, {}
        elif tag == "table:table-row":
            self.row += self.height

    def _mark(self, row: int, column: int) -> None:
        get, sheet = self.cell.get, self.sheet
        if self.about_row.get("table:visibility", "visible") != "visible":
            sheet.hidden.add(row)
        if (down := int(get("table:number-rows-spanned", 1))) > 1:
            sheet.merged.append((row, row + down - 1, column))
        text = "".join(self.text).strip()
        formula = "table:formula" in self.cell
        if get("calcext:value-type") == "error" or (formula and text.startswith(("#", "Err:"))):
            sheet.error(row, column, text or "#N/A")
        elif formula and not self.written and not any(key.endswith("value") for key in self.cell):
            sheet.error(row, column, UNSAVED)
        if get("office:value-type") == "percentage":
            sheet.percentage(row, column)
        digits, struck = self._look(
            get("table:style-name")
            or self.about_row.get("table:default-cell-style-name")
            or "".join(self.columns[column : column + 1])
        )
        sheet.style(row, column, digits, struck or self.struck)
