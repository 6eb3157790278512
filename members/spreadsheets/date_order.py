"""Day or month first: decided once for a file."""

from collections.abc import Mapping
from typing import NamedTuple

from django.utils.translation import gettext as _

from members.spreadsheets.notes import Notes
from members.spreadsheets.table import Table
from members.spreadsheets.values.cells import Cell, tidy
from members.spreadsheets.values.dates import DAY_FIRST, MONTH_FIRST, Written, looks_swapped


class DateOrder(NamedTuple):
    order: str = DAY_FIRST
    # "chosen", "title", "evidence", "assumed", "conflict", or empty where no date depends on it
    basis: str = ""


def decide(
    table: Table,
    columns: dict[str, dict[Cell, Written | None]],
    chosen: str,
    faults: Notes,
    warnings: Notes,
    titled: Mapping[str, str] | None = None,
) -> DateOrder:
    """`columns` holds each date column's distinct cells, in the order of their first rows.

    `titled` has the order of the columns whose titles give one, which prove nothing of the others.
    """
    titled = titled or {}
    proofs: dict[str, tuple[int, str, Cell]] = {}
    depends = False
    for name, parsed in columns.items():
        title = next((table.title_of(i) for i, each in table.columns.items() if each == name), "")
        free = {cell: written for cell, written in parsed.items() if written and not written.fixed}
        depends = depends or bool(free)
        firsts = {written.evidence(): cell for cell, written in reversed(free.items())}
        for order, cell in firsts.items():
            if order and name not in titled:
                proofs.setdefault(order, (table.rows[table.cells[name].index(cell)], title, cell))
        if free and looks_swapped(parsed):
            message = _(
                "Some dates here are date cells and the others are text. "
                "Excel may have swapped day and month in the date cells: check them."
            )
            warnings.add(message, None, title)
    if not depends:
        return DateOrder()
    if chosen:
        return DateOrder(chosen, "chosen")
    if len(proofs) == 2:
        row, _title, cell = proofs[DAY_FIRST]
        message = _(
            "This date has the month first, but “%(other)s” in row %(row)s has the day first. "
            "Write all dates the same way."
        )
        faults.add(message, *proofs[MONTH_FIRST], other=tidy(cell), row=row)
        return DateOrder(DAY_FIRST, "conflict")
    if proofs:
        return DateOrder(next(iter(proofs)), "evidence")
    if said := set(titled.values()):
        return DateOrder(min(said), "title")
    message = _(
        "No date shows whether the day or the month comes first. They were read day first: "
        "04/03/1980 is 4 March. If that is wrong, change the date order."
    )
    warnings.add(message)
    return DateOrder(DAY_FIRST, "assumed")
