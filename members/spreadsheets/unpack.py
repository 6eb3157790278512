"""A program: a workbook on standard input, its sheets as pickled messages on standard output.

The parser is native code, and ends its process when memory runs out. Here that costs nothing.
"""

import io
import pickle
import re
import resource
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from posixpath import join
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

Message = tuple[str, Any]
_STYLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)" s="(\d+)"')


def messages(content: bytes) -> Iterator[Message]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    for about in sorted(sheets, key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible):
        sheet = book.get_sheet_by_name(about.name)
        yield "sheet", (about.name, sheet.height, sheet.width)
        rows = _rows(sheet, _padded_cells(content, about.name))
        while chunk := list(islice(rows, 2000)):
            yield "rows", chunk
        yield "rows", []


def _rows(sheet: Any, padded: dict[int, list[tuple[int, int]]]) -> Iterator[tuple[int, list[Any]]]:
    if sheet.start is None:
        return
    margin = [""] * sheet.start[1]
    # A cell merged downwards holds for each of its rows.
    merged: dict[int, list[int]] = {}
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        for index in range(top + 1, min(bottom, sheet.end[0]) + 1) if left == right else ():
            merged.setdefault(index, []).append(left)
    above: list[Any] = []
    for index, found in enumerate(sheet.iter_rows()):
        cells = margin + found
        if bool in set(map(type, cells)):  # or TRUE would pass for the number 1
            cells = [str(cell).upper() if type(cell) is bool else cell for cell in cells]
        for column, digits in padded.get(index, ()):
            if column < len(cells) and type(cells[column]) is float and cells[column].is_integer():
                cells[column] = f"{cells[column]:0{digits}.0f}"
        if cells.count("") < len(cells):
            for column in merged.get(index, ()):
                if column < len(above):
                    cells[column] = above[column]
            above = cells
            yield index + 1, cells


def _padded_cells(content: bytes, name: str) -> dict[int, list[tuple[int, int]]]:
    """By row, the XLSX cells that a format like 0000000 shows with zeros, and how many digits."""
    padded: dict[int, list[tuple[int, int]]] = {}
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(io.BytesIO(content)) as archive:
        styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
        codes = {f.get("numFmtId"): f.get("formatCode", "") for f in styles.iterfind("*/{*}numFmt")}
        digits = {
            str(index).encode(): len(code)
            for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
            if re.fullmatch("00+", code := codes.get(style.get("numFmtId"), ""))
        }
        if digits:
            for found in _STYLED_CELL.finditer(archive.read(_part_of(archive, name))):
                if found[3] in digits:
                    column = sum((c - 64) * 26**i for i, c in enumerate(reversed(found[1]))) - 1
                    padded.setdefault(int(found[2]) - 1, []).append((column, digits[found[3]]))
    return padded


def _part_of(archive: zipfile.ZipFile, name: str) -> str:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    sheet = {sheet.get("name"): sheet for sheet in book.iterfind("*/{*}sheet")}[name]
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    return join("/xl", {each.get("Id"): each.attrib["Target"] for each in links}[link])[1:]


def main(memory: int) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a dump would hold members' data
    with suppress(ValueError, OSError):  # macOS has no such limit
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    try:
        for message in messages(sys.stdin.buffer.read()):
            pickle.dump(message, sys.stdout.buffer)
        ending = "done"
    except PasswordError:
        ending = "password"
    except MemoryError:
        ending = "memory"
    except BaseException:  # the parser's panics are not Exceptions
        ending = "damaged"
    pickle.dump(("end", ending), sys.stdout.buffer)


if __name__ == "__main__":
    main(int(sys.argv[1]))
