"""Finding the table in a file: its sheet, its row of titles, its columns and its rows."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import chain, islice

from django.utils.translation import gettext as _

from members.base.refusal import Refusal
from members.spreadsheets import doubts
from members.spreadsheets.formats import limits
from members.spreadsheets.formats.detection import sheets_in
from members.spreadsheets.heading import Heading, find_heading
from members.spreadsheets.notes import Notes, shortened
from members.spreadsheets.remarks import page_mark, remark
from members.spreadsheets.table import Options, Table
from members.spreadsheets.titles import Titles, letter
from members.spreadsheets.values.cells import Cell, Row, Sheet, is_blank

SEARCHED_ROWS = 100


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
        self.table = Table(
            year_only=options.year_only, complete=options.complete, answers=options.answers
        )

    def read(self, content: bytes) -> Table:
        """A file that cannot be read at all gives a table without titles, and with one fault."""
        try:
            sheets = sheets_in(content, self.table, self.options.encoding, self.titles.count)
            with closing(sheets):
                self._choose(sheets)
        except Refusal as refusal:
            known = self.table
            self.table = Table(known.format, known.encoding, known.sheet, known.sheets)
            self.table.faults.add(str(refusal))
        return self.table

    def _choose(self, sheets: Iterator[Sheet]) -> None:
        """The first sheet with a whole table on it or, failing that, the nearest to one."""
        table, best = self.table, (False, -1)
        seen, chosen = [], None
        for sheet in sheets:
            rows = (row for row in sheet.rows if not is_blank(row[1]))
            if not (top := list(islice(rows, SEARCHED_ROWS))):
                continue
            table.sheets.append(sheet.name)
            if self.options.sheet not in ("", sheet.name):
                continue
            heading = find_heading(top, self.titles)
            columns = self._match(heading)
            whole = bool(heading.below) and not self.missing(columns.values())
            seen.append((sheet, whole, max(len(row) - row.count("") for _number, row in top)))
            if not best[0] and (fit := (whole, len(columns))) > best:
                best, table.sheet, chosen = fit, sheet.name, (sheet, heading)
                self._lay_out(heading, columns)
                self._fill(heading, chain(heading.below, rows))
        if not table.sheets:
            raise Refusal(_("The file is empty."))
        if not chosen:
            message = _("There is no sheet called “%(sheet)s”.")
            raise Refusal(message % {"sheet": self.options.sheet})
        sheet, heading = chosen
        doubts.warn_of_titles(table, heading, self.titles, self.options.columns)
        doubts.warn_of_rows(table, sheet, heading.above)
        for about in seen:
            doubts.warn_of_sheet(table, *about)

    def _match(self, heading: Heading) -> dict[int, str]:
        """As if a column that only numbers the lines had no title."""
        cells = list(heading.titles[: limits.COLUMNS + 1])
        for index, cell in enumerate(cells):
            if doubts.counts_lines(self.titles, cell, index, heading.below):
                cells[index] = ""
        return self.titles.match(cells)

    def _lay_out(self, heading: Heading, columns: dict[int, str]) -> None:
        table, number, cells, below = self.table, heading.number, heading.titles, heading.below
        filled = (
            i for _n, row in (*heading.rows, *below) for i, cell in enumerate(row) if cell != ""
        )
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

    def _fill(self, heading: Heading, rows: Iterator[Row]) -> None:
        table = self.table
        table.rows, table.faults = [], Notes()
        table.cells = {name: [] for name in table.columns.values()}
        places = {name: index for index, name in sorted(table.columns.items(), reverse=True)}
        seen: dict[str, dict[Cell, Cell]] = {name: {} for name in places}
        while places and (chunk := list(islice(rows, 5000))):
            kept = list(self._records(heading, chunk))
            table.rows += [number for number, _cells in kept]
            limits.check_rows(len(table.rows))
            for name, index in places.items():
                # Equal cells share one object: most columns repeat a few values.
                column = [cells[index] for _number, cells in kept]
                table.cells[name] += map(seen[name].setdefault, column, column)
            self.progress(len(table.rows))

    def _records(self, heading: Heading, rows: list[Row]) -> Iterator[Row]:
        table, width = self.table, len(heading.titles)
        left_out = _("Left out: this row is a total or a note.")
        # What stands at the top of the first printed page may stand at the top of each.
        banners = [row for row in heading.above if len(row[1]) - row[1].count("") <= width / 2]
        repeated = [_fitted(cells, width) for _number, cells in (*heading.rows, *banners[-5:])]
        for number, cells in rows:
            if len(cells) != width:
                if not is_blank(cells[width:]):
                    if mark := page_mark(cells):
                        table.warnings.add(left_out, number, "", mark)
                        continue
                    message = _(
                        "This row has more cells than there are titles. "
                        "Put quotation marks around a value that holds the separator."
                    )
                    table.faults.add(message, number, "", cells[-1])
                    continue
                cells = _fitted(cells, width)
            if cells in repeated:
                continue
            if "" in cells and (text := remark(cells, table.columns)):
                table.warnings.add(left_out, number, "", text)
            else:
                yield number, cells


def _fitted(cells: Sequence[Cell], width: int) -> list[Cell]:
    return [*cells, *[""] * width][:width]
