"""A column with several dates in a cell, read as if each date had a row of its own."""

from collections import defaultdict
from dataclasses import replace
from functools import cache
from typing import Any

from allocation.files.stays.widgets import dates_in
from allocation.models import Season
from members.spreadsheets.cleaning import FAULTY, Cleaner
from members.spreadsheets.resource import Column
from members.spreadsheets.values.date_widgets import DateWidget

NAME = "arrivals"


def arrivals_by_row(whole: Cleaner, season: Season, date_order: str) -> list[Any]:
    """For each row of the table, its dates or FAULTY."""
    table = whole.table
    if NAME not in table.cells:
        return [FAULTY] * len(table.rows)
    split, rows, cells = cache(dates_in), [], []
    for row, cell in zip(table.rows, table.cells[NAME], strict=True):
        cells += split(cell)
        rows += [row] * len(split(cell))
    widget = DateWidget()
    widget.this_year = season.year + 50
    plan = replace(whole.plan, table=replace(table, rows=rows, cells={NAME: cells}))
    cleaner = Cleaner(plan, {NAME: Column(whole.labels[NAME], widget)}, whole.labels)
    cleaner.decide_date_order(date_order)
    whole.plan.date_order = plan.date_order
    found = defaultdict(list)
    for row, day in zip(rows, cleaner.column(NAME), strict=True):
        found[row].append(day)
    return [FAULTY if FAULTY in found[row] else found[row] for row in table.rows]
