"""Finding the table in a file: its sheet, its row of titles, its columns and its rows."""

import re
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any

from django.utils.translation import gettext as _

from members.refusal import Refusal
from members.spreadsheets import decoding, limits, text_files
from members.spreadsheets.cells import Cell, Row, Sheet, is_blank, tidy
from members.spreadsheets.notes import Notes, shortened
from members.spreadsheets.titles import Titles, letter
from members.spreadsheets.vocabulary import TOTALS, key_of
from members.spreadsheets.workbooks import workbook_format, workbook_sheets

SEARCHED_ROWS = 100
_NOT_A_TABLE = re.compile(rb"%PDF|\x89PNG|\xff\xd8\xff|GIF8|\x1f\x8b|Rar!|7z\xbc|\{\\rtf")
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|head|meta)", re.IGNORECASE)


@dataclass(frozen=True)
class Options:
    """Corrections to how a file is read. What is left empty is worked out from the file."""

    encoding: str = ""
    sheet: str = ""
    date_order: str = ""
    columns: dict[str, str] = field(default_factory=dict)  # letter: field, or "" to ignore it


@dataclass
class Table:
    format: str = ""
    encoding: str = ""
    sheet: str = ""
    sheets: list[str] = field(default_factory=list)
    title_row: int = 0  # 0 when the rows have no titles above them
    titles: list[str] = field(default_factory=list)
    examples: list[str] = field(default_factory=list)  # a value from each column
    columns: dict[int, str] = field(default_factory=dict)  # fields, by column
    rows: list[int] = field(default_factory=list)
    cells: dict[str, list[Any]] = field(default_factory=dict)  # by field, in step with `rows`
    faults: Notes = field(default_factory=Notes)
    warnings: Notes = field(default_factory=Notes)

    def title_of(self, index: int) -> str:
        return f"{self.titles[index]} ({letter(index)})" if self.titles[index] else letter(index)

    def ignored(self) -> list[int]:
        used = (
            i for i, pair in enumerate(zip(self.titles, self.examples, strict=True)) if any(pair)
        )
        return [index for index in used if index not in self.columns]


class Reader:
    def __init__(
        self,
        titles: Titles,
        missing: Callable[[Iterable[str]], list[str]],
        options: Options,
        progress: Callable[[int], None],
    ) -> None:
        """`missing` names the fields that some columns lack; `progress` takes a count of rows."""
        self.titles, self.missing, self.options, self.progress = titles, missing, options, progress
        self.table = Table()

    def read(self, content: bytes) -> Table:
        """A file that cannot be read at all gives a table without titles, and with one fault."""
        try:
            with closing(self._sheets(content)) as sheets:
                self._choose(sheets)
        except Refusal as refusal:
            known = self.table
            self.table = Table(known.format, known.encoding, known.sheet, known.sheets)
            self.table.faults.add(str(refusal))
        return self.table

    def _sheets(self, content: bytes) -> Generator[Sheet, None, None]:
        limits.check_size(len(content))
        table = self.table
        table.format = workbook_format(content)
        if table.format:
            yield from workbook_sheets(content)
            return
        not_a_table = Refusal(_("This is not a spreadsheet. Save it as XLSX or CSV."))
        if _NOT_A_TABLE.match(content):
            raise not_a_table
        table.format, table.encoding = "CSV", self.options.encoding or decoding.detect(content)
        text = decoding.decode(content, table.encoding)
        if _MARKUP.match(text):
            raise not_a_table
        if text_files.is_json(text):
            table.format = "JSON"
            yield Sheet("", text_files.json_rows(text))
        else:
            yield Sheet("", text_files.separated_rows(text, self.titles.count, table.warnings))

    def _choose(self, sheets: Iterator[Sheet]) -> None:
        """The first sheet with a whole table on it or, failing that, the nearest to one."""
        table, best = self.table, (False, -1)
        whole_tables = []
        for sheet in sheets:
            rows = (row for row in sheet.rows if not is_blank(row[1]))
            if not (top := list(islice(rows, SEARCHED_ROWS))):
                continue
            table.sheets.append(sheet.name)
            if self.options.sheet not in ("", sheet.name):
                continue
            heading, below = self._split(top)
            columns = self.titles.match(heading[1])
            whole = bool(below) and not self.missing(columns.values())
            whole_tables += [sheet.name] * whole
            if not best[0] and (fit := (whole, len(columns))) > best:
                best, table.sheet = fit, sheet.name
                self._lay_out(heading, below, columns)
                self._fill(heading[1], chain(below, rows))
        if not table.sheets:
            raise Refusal(_("The file is empty."))
        if not table.titles:
            message = _("There is no sheet called “%(sheet)s”.")
            raise Refusal(message % {"sheet": self.options.sheet})
        for name in whole_tables[1:]:
            message = _("The sheet “%(sheet)s” has such a table too. It was not read.")
            table.warnings.add(message, sheet=name)

    def _split(self, top: list[Row]) -> tuple[Row, list[Row]]:
        """The row of titles, and those below it."""
        counts = [self.titles.count(cells[: limits.COLUMNS]) for _number, cells in top]
        if max(counts) > 1:
            at = counts.index(max(counts))
            return top[at], top[at + 1 :]
        filled = [sum(cell != "" for cell in cells) for _number, cells in top]
        at = next(i for i, count in enumerate(filled) if count > max(filled) / 2)
        if any(re.search(r"\d{3}", str(cell)) for cell in top[at][1]):  # no titles: lose no row
            return (0, [""] * max(len(cells) for _number, cells in top)), top[at:]
        return top[at], top[at + 1 :]

    def _lay_out(self, heading: Row, below: list[Row], columns: dict[int, str]) -> None:
        table, (number, cells) = self.table, heading
        filled = (i for _n, row in (heading, *below) for i, cell in enumerate(row) if cell != "")
        width = min(len(cells), 1 + max(filled))
        limits.check_columns(width)
        table.title_row, table.titles = number, [shortened(cell) for cell in cells[:width]]
        table.examples = [
            next((shortened(row[i]) for _n, row in below if i < len(row) and row[i] != ""), "")
            for i in range(width)
        ]
        chosen = {i: self.options.columns.get(letter(i)) for i in range(width)}
        table.columns = {
            i: name
            for i, name in columns.items()
            if chosen[i] is None and name not in chosen.values()
        } | {i: name for i, name in chosen.items() if name}

    def _fill(self, titles: Sequence[Cell], rows: Iterator[Row]) -> None:
        table = self.table
        table.rows, table.faults = [], Notes()
        table.cells = {name: [] for name in table.columns.values()}
        places = {name: index for index, name in sorted(table.columns.items(), reverse=True)}
        seen: dict[str, dict[Cell, Cell]] = {name: {} for name in places}
        while places and (chunk := list(islice(rows, 5000))):
            kept = list(self._records(list(titles), chunk))
            table.rows += [number for number, _cells in kept]
            limits.check_rows(len(table.rows))
            for name, index in places.items():
                # Equal cells share one object: most columns repeat a few values.
                column = [cells[index] for _number, cells in kept]
                table.cells[name] += map(seen[name].setdefault, column, column)
            self.progress(len(table.rows))

    def _records(self, titles: list[Cell], rows: list[Row]) -> Iterator[Row]:
        table, width = self.table, len(titles)
        for number, cells in rows:
            if len(cells) != width:
                if not is_blank(cells[width:]):
                    message = _(
                        "This row has more cells than there are titles. "
                        "Put quotation marks around a value that holds the separator."
                    )
                    table.faults.add(message, number, "", cells[-1])
                    continue
                cells = [*cells, *[""] * width][:width]
            if cells == titles:  # repeated at the top of a printed page
                continue
            if cells.count("") and (remark := self._remark(cells)):
                table.warnings.add(
                    _("Left out: this row is a total or a note."), number, "", remark
                )
            else:
                yield number, cells

    def _remark(self, cells: Sequence[Cell]) -> str:
        """The text of a row that is no record: a total, a signature, a line number alone."""
        ours = [cells[index] for index in self.table.columns if cells[index] != ""]
        if len(ours) > 2 and not str(ours[0])[:5].lower().startswith(("total", "المجم")):
            return ""
        first = next(text for cell in cells if (text := tidy(cell)))
        words = first.replace(":", " ").split() or [first]
        sentence = len(words) > 2 and sum(word.isalpha() for word in words) > 1
        alone = len(cells) - cells.count("") == 1 and not is_blank(cells[: self._first() + 1])
        total = key_of(words[0]) in TOTALS or key_of(first) in TOTALS
        return first if is_blank(ours) or total or (sentence and alone) else ""

    def _first(self) -> int:
        return min(self.table.columns)
