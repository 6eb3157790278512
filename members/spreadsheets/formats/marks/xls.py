"""The marks of an XLS sheet."""

import io
import re
import struct

import xlrd
from python_calamine import PasswordError

from members.spreadsheets.formats.marks import UNSAVED, Marks, is_percent, padding

# A formula's record: its row, column and style, then the result “empty text”.
_EMPTY_FORMULA = re.compile(rb"\x06\x00..(.{6})\x03\0{5}\xff\xff", re.DOTALL)


class Book:
    def __init__(self, content: bytes) -> None:
        if "EncryptedPackage".encode("utf-16-le") in content:  # an XLSX, in the older wrapping
            raise PasswordError
        try:
            self.book = book = xlrd.open_workbook(
                file_contents=content,
                logfile=io.StringIO(),
                formatting_info=True,
                on_demand=True,
                ragged_rows=True,
                ignore_workbook_corruption=True,
            )
        except xlrd.XLRDError as error:
            if "encrypted" in str(error):
                raise PasswordError from None
            raise
        self.counts_from_1904 = bool(book.datemode)
        codes = {key: each.format_str or "" for key, each in book.format_map.items()}
        struck = {font.font_index for font in book.font_list if font.struck_out}
        self.struck_fonts = struck
        self.styles = {
            index: (padding(codes.get(style.format_key, "")), style.font_index in struck)
            for index, style in enumerate(book.xf_list)
        }
        self._percent_styles = {
            index
            for index, style in enumerate(book.xf_list)
            if is_percent(codes.get(style.format_key, ""))
        }
        # Spreadsheets always add a summary. Programs that write none calculate nothing either.
        calculated = "SummaryInformation".encode("utf-16-le") in content
        self.unsaved = set() if calculated else set(_EMPTY_FORMULA.findall(content))

    def marks(self, name: str) -> Marks:
        sheet, marks = self.book.sheet_by_name(name), Marks()
        marks.hidden = {row for row, about in sheet.rowinfo_map.items() if about.hidden}
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    marks.error(row, column, xlrd.error_text_from_code.get(cell.value, "#N/A"))
                elif cell.value != "":
                    marks.style(row, column, *self.styles.get(cell.xf_index, (0, False)))
                    if cell.xf_index in self._percent_styles:
                        marks.percentage(row, column)
                elif (
                    cell.ctype == xlrd.XL_CELL_TEXT
                    and struct.pack("<3H", row, column, cell.xf_index) in self.unsaved
                ):
                    marks.error(row, column, UNSAVED)
        for (row, column), runs in sheet.rich_text_runlist_map.items():
            marks.style(row, column, 0, any(font in self.struck_fonts for _start, font in runs))
        self.book.unload_sheet(name)
        return marks
