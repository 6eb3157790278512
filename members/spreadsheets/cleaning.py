"""From a table's cells to values, with a note for each cell that is wrong or doubtful."""

from bisect import bisect_left
from collections.abc import Callable, Mapping
from enum import Enum
from typing import Any

from django.utils.translation import gettext as _

from members.spreadsheets import date_columns
from members.spreadsheets.formats.marks import UNSAVED
from members.spreadsheets.notes import Notes
from members.spreadsheets.plan import Plan
from members.spreadsheets.values.cells import is_blank, is_error, text_of
from members.spreadsheets.values.date_widgets import DateWidget
from members.spreadsheets.values.garbled import repaired
from members.spreadsheets.values.widgets import Doubt, Fault


class Mark(Enum):
    KEEP = "whatever is stored"
    FAULTY = "a cell that was refused"
    REQUIRED = "an empty cell is a fault"


KEEP, FAULTY, REQUIRED = Mark


class Cleaner:
    def __init__(self, plan: Plan, fields: Mapping[str, Any], labels: Mapping[str, object]) -> None:
        self.plan, self.table, self.fields, self.labels = plan, plan.table, fields, labels
        self.titles = {
            name: self.table.title_of(index)
            for index, name in sorted(self.table.columns.items(), reverse=True)
        }

    def check_present(self, missing: list[str]) -> None:
        for name in missing:
            message = _("The column “%(label)s” (%(name)s) is missing.")
            self.plan.faults.add(message, label=self.labels[name], name=name)

    def check_columns(self, missing: list[str]) -> None:
        self.check_present(missing)
        for index, name in self.table.columns.items():
            if (title := self.table.title_of(index)) != self.titles[name]:
                message = _("This column and %(other)s are both “%(label)s”. Ignore one of them.")
                names = {"other": self.titles[name], "label": self.labels[name]}
                self.plan.faults.add(message, self.table.title_row, title, **names)

    def decide_date_order(self, chosen: str) -> None:
        widgets = {
            name: field.widget
            for name, field in self.fields.items()
            if isinstance(field.widget, DateWidget) and name in self.table.cells
        }
        date_columns.prepare(self.plan, widgets, chosen)

    def check_cells(self) -> None:
        """What can befall a cell of any column, whichever widget or importer then takes it."""
        for name, cells in self.table.cells.items():
            texts = [cell for cell in set(cells) if isinstance(cell, str)]
            if errors := set(filter(is_error, texts)):
                for row, cell in zip(self.table.rows, cells, strict=True):
                    if cell in errors:
                        self.fault(_error_message(cell), row, name)
            if garbled := {text for text in texts if not text.isascii() and repaired(text) != text}:
                at = next(index for index, cell in enumerate(cells) if cell in garbled)
                message = _(
                    "Text in this column had been garbled by a wrong encoding, and was repaired, "
                    "as here. Check it."
                )
                self.warn(message, self.table.rows[at], name)

    def column(self, name: str, cells: list[Any] | None = None, source: str = "") -> list[Any]:
        """A field's values: from its own column, or from `cells` made of the column `source`."""
        field, rows = self.fields[name], self.table.rows
        cells = self.table.cells.get(name) if cells is None else cells
        if cells is None:
            return [KEEP if field.optional else FAULTY] * len(rows)
        outcomes = {cell: _attempt(field.widget.clean, field.blank, cell) for cell in set(cells)}
        values = [outcomes[cell] for cell in cells]
        if any(isinstance(outcome, Fault | Doubt) for outcome in outcomes.values()):
            title = self.titles[source or name]
            for index, outcome in enumerate(values):
                if isinstance(outcome, Fault | Doubt):
                    fault, cell = isinstance(outcome, Fault), cells[index]
                    notes = self.plan.faults if fault else self.plan.warnings
                    shown = " ".join(map(text_of, cell)) if isinstance(cell, tuple) else cell
                    shown = field.widget.quoted(shown)
                    notes.add(outcome.message, rows[index], title, shown, **outcome.params)
                    values[index] = outcome.value if isinstance(outcome, Doubt) else FAULTY
        return values

    def fault(self, message: str, row: int, name: str, /, **params: object) -> None:
        self._note(self.plan.faults, message, row, name, params)

    def warn(self, message: str, row: int, name: str, /, **params: object) -> None:
        self._note(self.plan.warnings, message, row, name, params)

    def _note(
        self, notes: Notes, message: str, row: int, name: str, params: dict[str, Any]
    ) -> None:
        cells = self.table.cells.get(name)
        value = cells[bisect_left(self.table.rows, row)] if cells and row else ""
        if name in self.fields:
            value = self.fields[name].widget.quoted(value)
        notes.add(message, row or None, self.titles.get(name, ""), value, **params)


def _error_message(cell: str) -> str:
    if cell == UNSAVED:
        return _(
            "This cell holds a formula with no saved result. "
            "Open the file in a spreadsheet, let it calculate, and save it."
        )
    return _("This is a spreadsheet's error, not a value. Correct the cell, or empty it.")


def _attempt(clean: Callable[[Any], Any], blank: Any, cell: Any) -> Any:
    parts = cell if isinstance(cell, tuple) else (cell,)
    if any(map(is_error, parts)):
        return FAULTY  # `check_cells` has said why
    if is_blank(parts):
        return Fault(_("This cell is empty.")) if blank is REQUIRED else blank
    try:
        return clean(cell)
    except Fault as fault:
        return fault.with_traceback(None)
