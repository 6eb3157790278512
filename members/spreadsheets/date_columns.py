"""Telling each date widget what its whole column, and the column's title, say."""

import re
from collections.abc import Mapping

from members.base.text import western
from members.spreadsheets import date_order, title_hints
from members.spreadsheets.plan import Plan
from members.spreadsheets.values import dates
from members.spreadsheets.values.cells import Cell, tidy
from members.spreadsheets.values.date_widgets import BirthDateWidget, DateWidget


def prepare(plan: Plan, widgets: Mapping[str, DateWidget], chosen: str) -> None:
    """An order that staff chose comes before a title's, and a title's before the file's."""
    table, titled = plan.table, {}
    titles = dict.fromkeys(widgets, "")
    titles |= {name: table.titles[index] for index, name in table.columns.items()}
    for name, widget in widgets.items():
        widget.parsed = {
            cell: dates.parse(cell, table.counts_from_1904)
            for cell in dict.fromkeys(table.cells[name])
        }
        widget.slips = _slips(widget.parsed)
        widget.zone = title_hints.zone_in(f"{titles[name]} {titles.get('time', '')}")
        if isinstance(widget, BirthDateWidget):
            widget.stand_in = table.year_only
        order = title_hints.order_in(titles[name])
        if order == dates.YEAR_FIRST:
            widget.parsed = {cell: _year_first(each) for cell, each in widget.parsed.items()}
        elif order and not chosen:
            titled[name] = order
    parsed = {name: widget.parsed for name, widget in widgets.items()}
    decided = date_order.decide(table, parsed, chosen, plan.faults, plan.warnings, titled)
    plan.date_order = decided
    for name, widget in widgets.items():
        widget.order = titled.get(name) or (None if decided.basis == "conflict" else decided.order)


def _year_first(written: dates.Written | None) -> dates.Written | None:
    """80/03/24, under a title that says AA/MM/JJ."""
    if written and not written.fixed and written.year < 100:
        return written._replace(year=written.first, first=written.year, fixed=True)
    return written


def _slips(parsed: Mapping[Cell, dates.Written | None]) -> set[Cell]:
    """A format is lost for a whole column. Five digits on their own are likelier mistyped."""
    cells = [cell for cell, written in parsed.items() if written]
    counts = {cell for cell in cells if dates.is_day_count(cell)}
    if not counts:
        return counts
    others = [cell for cell in cells if cell not in counts and not _has_fraction(cell)]
    if any(isinstance(cell, str) for cell in others):
        return counts
    like_years = {cell for cell in counts if western(tidy(cell)).startswith(("19", "20"))}
    return like_years if others or len(cells) == 1 else set()


def _has_fraction(cell: Cell) -> bool:
    return bool(re.fullmatch(r"\d{5}[.,]\d+", tidy(cell)))
