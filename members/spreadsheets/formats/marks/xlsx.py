"""The marks of an XLSX sheet."""

from functools import cached_property
from posixpath import join, normpath
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from members.spreadsheets.formats.marks import UNSAVED, Marks, is_percent, local, padding

_SIGNS = (b'"e"', b"'e'", b"<f>", b"<f ", b":f>", b":f ", b"hidden=", b'ht="0"')
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_TRUE = ("1", "true")


class Book:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self.names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        book = self._tree("xl/workbook.xml")
        links = {e.get("Id"): e.get("Target", "") for e in self._tree("xl/_rels/workbook.xml.rels")}
        self.parts = {
            sheet.get("name"): normpath(join("/xl", links.get(link, "")))[1:].lower()
            for sheet in book.iterfind("*/{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }
        self.counts_from_1904 = any(
            each.get("date1904") in _TRUE for each in book.iterfind("{*}workbookPr")
        )
        # Programs that cannot calculate save 0 as each result, and ask Excel to work it out.
        self.uncalculated = any(
            each.get("fullCalcOnLoad") in _TRUE for each in book.iterfind("{*}calcPr")
        )

    def marks(self, name: str) -> Marks:
        scan, part = _Scan(self), self.parts.get(name, "")
        # Parsing takes longer than reading the values did, and most sheets have no marks.
        styled = self.styles or self._percent_styles or self.struck_texts
        if part in self.names and (styled or self._has(part, *_SIGNS)):
            parser = expat.ParserCreate()
            parser.StartElementHandler, parser.EndElementHandler = scan.start, scan.end
            parser.CharacterDataHandler = scan.text.append
            with self.archive.open(self.names[part]) as file:
                parser.ParseFile(file)
        return scan.marks

    @cached_property
    def _style_sheet(self) -> ElementTree.Element:
        return self._tree("xl/styles.xml")

    @cached_property
    def styles(self) -> dict[str, tuple[int, bool]]:
        """Those that pad with zeros or strike through."""
        tree = self._style_sheet
        fonts = {str(i) for i, font in enumerate(tree.iterfind("{*}fonts/*")) if _strikes(font)}
        looks = (
            (padding(code), style.get("fontId") in fonts) for style, code in _cell_styles(tree)
        )
        return {str(index): look for index, look in enumerate(looks) if any(look)}

    @cached_property
    def _percent_styles(self) -> set[str]:
        styles = enumerate(_cell_styles(self._style_sheet))
        return {str(index) for index, (_style, code) in styles if is_percent(code)}

    @cached_property
    def struck_texts(self) -> set[str]:
        """The shared texts of which only a part is struck through."""
        part = "xl/sharedstrings.xml"
        if part not in self.names or not self._has(part, b"strike"):
            return set()
        return {str(index) for index, text in enumerate(self._tree(part)) if _strikes(text)}

    def _tree(self, part: str) -> ElementTree.Element:
        name = self.names.get(part)
        return ElementTree.fromstring(self.archive.read(name) if name else "<none/>")

    def _has(self, part: str, *signs: bytes) -> bool:
        with self.archive.open(self.names[part]) as file:
            block = b""
            while more := file.read(1 << 20):
                block = block[-16:] + more
                if any(sign in block for sign in signs):
                    return True
        return False


def _cell_styles(tree: ElementTree.Element) -> list[tuple[ElementTree.Element, str]]:
    """Each style, with the code of its number format."""
    own = {f.get("numFmtId", ""): f.get("formatCode", "") for f in tree.iterfind("*/{*}numFmt")}
    codes = _BUILT_IN_FORMATS | own
    styles = tree.iterfind("{*}cellXfs/{*}xf")
    return [(style, codes.get(style.get("numFmtId", ""), "")) for style in styles]


def _strikes(element: ElementTree.Element) -> bool:
    return any(each.get("val", "1") in _TRUE for each in element.iterfind(".//{*}strike"))


class _Scan:
    def __init__(self, book: Book) -> None:
        self.book, self.marks = book, Marks()
        self.row = self.column = -1
        self.cell: dict[str, str] = {}
        self.text: list[str] = []
        self.formula, self.saved, self.value = False, False, ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = local(tag) if ":" in tag else tag
        self.text.clear()
        if tag == "c":
            self.cell, self.formula, self.saved, self.value = attributes, False, False, ""
            letters = attributes.get("r", "").rstrip("0123456789")
            self.column = _column(letters) if letters else self.column + 1
        elif tag == "f":
            self.formula = True
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE or attributes.get("ht") == "0":
                self.marks.hidden.add(self.row)
        elif tag == "strike" and self.cell and attributes.get("val", "1") in _TRUE:
            self.marks.style(self.row, self.column, 0, True)

    def end(self, tag: str) -> None:
        tag = local(tag) if ":" in tag else tag
        if tag in ("v", "t"):
            self.saved, self.value = True, self.value + "".join(self.text)
        elif tag == "c":
            self._mark(self.cell.get("t", "n"), self.cell.get("s", "0"))
            self.cell = {}

    def _mark(self, kind: str, style: str) -> None:
        book, value = self.book, self.value
        empty_text = self.saved and kind in ("str", "inlineStr")
        if kind == "e":
            self.marks.error(self.row, self.column, value or "#N/A")
        elif self.formula and (book.uncalculated and value == "0" if value else not empty_text):
            self.marks.error(self.row, self.column, UNSAVED)
        elif value:
            digits, struck = book.styles.get(style, (0, False))
            struck = struck or (kind == "s" and value in book.struck_texts)
            self.marks.style(self.row, self.column, digits, struck)
            if style in book._percent_styles:
                self.marks.percentage(self.row, self.column)


def _column(letters: str) -> int:
    number = 0
    for each in letters.upper():
        number = number * 26 + ord(each) - 64
    return number - 1
