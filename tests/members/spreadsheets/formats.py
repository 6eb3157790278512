"""One made-up table in each format, with what plain rows cannot say."""

import io
import json
import zipfile
from html import escape
from typing import NamedTuple

import xlsxwriter
import xlwt

from tests.members.spreadsheets.sheets import text_file


class Look(NamedTuple):
    """A cell. `hidden` hides its row, and `down` merges it with that many cells below."""

    value: object = ""
    digits: int = 0
    struck: bool = False
    hidden: bool = False
    down: int = 0
    error: bool = False
    unsaved: bool = False
    percent: bool = False

    @property
    def format(self):
        return "0%" if self.percent else "0" * self.digits or "General"


def looks(rows):
    return [[cell if isinstance(cell, Look) else Look(cell) for cell in row] for row in rows]


def places(rows):
    return ((y, x, cell) for y, row in enumerate(looks(rows)) for x, cell in enumerate(row))


def as_csv(rows):
    return text_file([[cell.value for cell in row] for row in looks(rows)])


def as_json(rows):
    titles, *records = ([cell.value for cell in row] for row in looks(rows))
    return json.dumps([dict(zip(titles, row, strict=True)) for row in records]).encode()


def as_xlsx(*sheets, hidden=None):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        for index, rows in enumerate(sheets):
            sheet = book.add_worksheet(f"S{index}")
            sheet.hide() if index == hidden else sheet.activate()
            for y, x, cell in places(rows):
                style = book.add_format({"font_strikeout": cell.struck})
                style.set_num_format(cell.format)
                if cell.hidden:
                    sheet.set_row(y, options={"hidden": True})
                if cell.down:
                    sheet.merge_range(y, x, y + cell.down, x, cell.value)
                elif cell.error or cell.unsaved:
                    sheet.write_formula(y, x, "=2018+1", None, cell.value or 0)
                elif cell.value != "":
                    sheet.write(y, x, cell.value, style)
    return file.getvalue()


def as_xls(*sheets, hidden=None):
    book, file = xlwt.Workbook(), io.BytesIO()
    for index, rows in enumerate(sheets):
        sheet = book.add_sheet(f"S{index}")
        sheet.visibility = int(index == hidden)
        for y, x, cell in places(rows):
            style = xlwt.easyxf(f"font: struck_out {cell.struck:d}", cell.format)
            sheet.row(y).hidden |= cell.hidden
            if cell.down:
                sheet.write_merge(y, y + cell.down, x, x, cell.value)
            elif cell.error:
                sheet.row(y).set_cell_error(x, cell.value)
            elif cell.unsaved:
                sheet.write(y, x, xlwt.Formula("2018+1"))
            elif cell.value != "":
                sheet.write(y, x, cell.value, style)
    book.save(file)
    return file.getvalue()


def as_ods(*sheets, hidden=None, manifest=""):
    def cell(look):
        about = f'table:number-rows-spanned="{look.down + 1}"'
        about += ' table:style-name="zeros"' * bool(look.digits)
        about += ' table:style-name="struck"' * look.struck
        about += ' table:formula="of:=2018+1"' * (look.error or look.unsaved)
        if look.error:
            about += ' office:value-type="string" office:string-value=""'
        elif look.value == "":
            return f"<table:table-cell {about}/>"
        elif look.percent:
            about += f' office:value-type="percentage" office:value="{look.value}"'
        elif isinstance(look.value, int):
            about += f' office:value-type="float" office:value="{look.value}"'
        else:
            about += ' office:value-type="string"'
        text = escape(str(look.value))
        return f"<table:table-cell {about}><text:p>{text}</text:p></table:table-cell>"

    def row(cells):
        about = ' table:visibility="filter"' * any(each.hidden for each in cells)
        return f"<table:table-row{about}>{''.join(map(cell, cells))}</table:table-row>"

    tables = "".join(
        f'<table:table table:name="S{index}" table:style-name="t{index == hidden}">'
        f"{''.join(map(row, looks(rows)))}</table:table>"
        for index, rows in enumerate(sheets)
    )
    content = f"""<office:document-content><office:automatic-styles>
        <number:number-style style:name="N"><number:number number:min-integer-digits="7"/>
        </number:number-style><style:style style:name="zeros" style:data-style-name="N"/>
        <style:style style:name="struck">
        <style:text-properties style:text-line-through-style="solid"/></style:style>
        <style:style style:name="tTrue" style:family="table">
        <style:table-properties table:display="false"/></style:style></office:automatic-styles>
        <office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>
        </office:document-content>"""
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "META-INF/manifest.xml", f"<manifest:manifest>{manifest}</manifest:manifest>"
        )
        archive.writestr("content.xml", content)
    return file.getvalue()


def as_xml(*sheets, hidden=None):
    def cell(look):
        style = "zeros" if look.digits else "struck" if look.struck else "Default"
        about = f'ss:StyleID="{style}" ss:MergeDown="{look.down}"'
        if look.unsaved:
            return f'<Cell {about} ss:Formula="=2018+1"/>'
        kind = "Error" if look.error else "Number" if isinstance(look.value, int) else "String"
        return f'<Cell {about}><Data ss:Type="{kind}">{escape(str(look.value))}</Data></Cell>'

    def row(cells):
        about = ' ss:Hidden="1"' * any(each.hidden for each in cells)
        return f"<Row{about}>{''.join(map(cell, cells))}</Row>"

    options = "<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions>"
    tables = "".join(
        f'<Worksheet ss:Name="S{index}"><Table>{"".join(map(row, looks(rows)))}</Table>'
        f"{options * (index == hidden)}</Worksheet>"
        for index, rows in enumerate(sheets)
    )
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return f"""<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Styles>
        <Style ss:ID="zeros"><NumberFormat ss:Format="0000000"/></Style>
        <Style ss:ID="struck"><Font ss:StrikeThrough="1"/></Style>
        </Styles>{tables}</Workbook>""".encode()


def as_html(rows):
    rows = looks(rows)
    covered = {(y + n + 1, x) for y, x, cell in places(rows) for n in range(cell.down)}
    lines = ["<html><style>.gone {display: none} td.out {text-decoration: line-through}</style>"]
    lines.append("<table>")
    for y, row in enumerate(rows):
        lines.append("<tr class=gone>" if any(cell.hidden for cell in row) else "<tr>")
        lines += [
            f"<td rowspan={cell.down + 1} class='{'out' * cell.struck}'>"
            + escape(str(cell.value).zfill(cell.digits))
            for x, cell in enumerate(row)
            if (y, x) not in covered
        ]
    return "\n".join([*lines, "</table></html>"]).encode()


BOOKS = [as_xlsx, as_xls, as_ods, as_xml]
STYLED = [*BOOKS, as_html]
ALL = [*STYLED, as_csv, as_json]
