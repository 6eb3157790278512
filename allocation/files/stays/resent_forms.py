"""A form tool's export has a line for each time that a member sent the form."""

from collections import defaultdict
from contextlib import suppress
from datetime import datetime, time
from typing import Any

from django.utils.translation import gettext as _

from members.spreadsheets.cleaning import Cleaner
from members.spreadsheets.values import dates
from members.spreadsheets.values.cells import Cell

_Rows = list[tuple[int, Any]]  # wishes, each with its row in the file


def latest_forms(cleaner: Cleaner, rows: _Rows) -> _Rows:
    """One member's rows, less each form of which a later form gives a wish again."""
    if "sent_at" not in cleaner.table.cells:
        return rows
    forms: dict[Cell, _Rows] = defaultdict(list)
    for row, wish in rows:
        forms[cleaner.cell(row, "sent_at")].append((row, wish))
    order = cleaner.plan.date_order.order
    in_order = sorted(forms, key=lambda sent: _moment(sent, order))
    kept: _Rows = []
    for sent in reversed(in_order):
        numbers = {wish.wish for _row, wish in forms[sent]}
        later = [row for row, wish in kept if wish.wish in numbers]
        if not later:
            kept += forms[sent]
            continue
        message = _("Left out: the member sent the form again, in row %(later)s.")
        for row in dict.fromkeys(row for row, _wish in forms[sent]):
            cleaner.warn(message, row, "member_number", later=later[0])
    return sorted(kept, key=lambda each: each[0])


def _moment(cell: Cell, order: str) -> datetime:
    """Where the times cannot be read, the order of the rows decides."""
    with suppress(ValueError):
        if written := dates.parse(cell):
            day = written.day(written.evidence() or order, 2099)
            return datetime.combine(day, written.clock or time(), tzinfo=None)
    return datetime.min
