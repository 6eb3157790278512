"""Which format a file is in, whatever its name says, and the sheets that it holds."""

import re
from collections.abc import Callable, Generator, Sequence

from django.utils.translation import gettext as _

from members.base.refusal import Refusal
from members.spreadsheets.formats import decoding, limits, text_files, xml_files
from members.spreadsheets.formats.html_files import html_sheet
from members.spreadsheets.formats.workbooks import workbook_format, workbook_sheets
from members.spreadsheets.table import Table
from members.spreadsheets.values.cells import Cell, Sheet

_NOT_A_TABLE = re.compile(rb"%PDF|\x89PNG|\xff\xd8\xff|GIF8|\x1f\x8b|Rar!|7z\xbc|\{\\rtf")
_MARKUP = re.compile(
    r"\s*<(?:\?xml|!doctype|!--|(?:html|table|head|meta|body|div|style|link|title|span|form|font"
    r"|center|h\d|p|br?|(?:\w+:)?workbook)[\s>/])",
    re.IGNORECASE,
)


def sheets_in(
    content: bytes, table: Table, encoding: str, known_titles: Callable[[Sequence[Cell]], int]
) -> Generator[Sheet, None, None]:
    """Notes the format and the encoding in `table`."""
    limits.check_size(len(content))
    table.format = workbook_format(content)
    if table.format == "XLSB":
        message = _("In an XLSB file, errors and hidden rows cannot be seen. Save it as XLSX.")
        table.warnings.add(message)
    if table.format:
        yield from workbook_sheets(content)
        return
    if _NOT_A_TABLE.match(content):
        raise Refusal(_("This is not a spreadsheet. Save it as XLSX or CSV."))
    table.format, table.encoding = "CSV", encoding or decoding.detect(content)
    text = decoding.decode(content, table.encoding)
    if text_files.is_json(text):
        table.format = "JSON"
        yield Sheet("", text_files.json_rows(text))
    elif not _MARKUP.match(text):
        yield Sheet("", text_files.separated_rows(text, known_titles, table.warnings))
    elif xml_files.NAMESPACE in text[:5000] and not re.search("(?i)<html", text[:5000]):
        table.format = "XML"
        from_1904 = "Date1904" in text[:5000]
        for sheet in xml_files.xml_sheets(text):
            yield sheet._replace(counts_from_1904=from_1904)
    else:
        table.format = "HTML"
        yield html_sheet(text)
