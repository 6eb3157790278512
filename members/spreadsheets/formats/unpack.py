"""A program: a workbook on standard input, its sheets as pickled messages on standard output.

The parser is native code, and ends its process when memory runs out. Here that costs nothing.
"""

import io
import pickle
import resource
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from members.spreadsheets.formats.marks import Marks, ods, xlsx

Message = tuple[str, Any]


def messages(content: bytes) -> Iterator[Message]:
    marked = _marked_book(content)  # first: it tells a password from damage
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    for about in sorted(sheets, key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible):
        sheet, marks = book.get_sheet_by_name(about.name), marked.marks(about.name)
        for (top, left), (bottom, _right) in sheet.merged_cell_ranges or ():
            if bottom > top:
                marks.merged.append((top, bottom, left))
        hidden = about.visible != SheetVisibleEnum.Visible
        looks = (hidden, marks.hidden, marks.struck, marked.counts_from_1904)
        yield "sheet", (about.name, sheet.height, sheet.width, *looks)
        rows = marks.shown(_values(sheet, marks))
        while chunk := list(islice(rows, 2000)):
            yield "rows", chunk
        yield "rows", []


def _marked_book(content: bytes) -> Any:
    if not content.startswith(b"PK"):
        from members.spreadsheets.formats.marks import xls

        return xls.Book(content)
    archive = ZipFile(io.BytesIO(content))
    if any(part.flag_bits & 1 for part in archive.infolist()):
        raise PasswordError
    is_ods = {"content.xml", "encrypted-package"} & set(archive.namelist())
    return ods.Book(archive) if is_ods else xlsx.Book(archive)


def _values(sheet: Any, marks: Marks) -> Iterator[tuple[int, list[Any]]]:
    index = -1
    if sheet.start is not None:
        margin = [""] * sheet.start[1]
        for index, found in enumerate(sheet.iter_rows()):
            cells = margin + found
            if bool in set(map(type, cells)):  # or TRUE would pass for the number 1
                cells = [str(cell).upper() if type(cell) is bool else cell for cell in cells]
            yield index, cells
    yield from ((row, []) for row in sorted(marks.errors) if row > index)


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
