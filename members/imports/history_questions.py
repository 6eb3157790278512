"""What staff decide about a history: members who have left, repeats, doubtful amounts and dates."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from members.imports.history_shapes import AmountOrDate, OtherYearsDate
from members.imports.register_widgets import MemberNumberWidget, UnknownMember
from members.spreadsheets.cleaning import KEEP, Cleaner
from members.spreadsheets.questions import ALL, COUNT_ONCE, LEAVE_OUT, NO, WORD, YES, answer_key
from members.spreadsheets.values.cells import Cell, tidy

_SHOWN_NUMBERS = 5


class Unregistered(str):
    """A number that no member has."""


class PastMemberWidget(MemberNumberWidget):
    def clean(self, value: Cell, row: object = None, **kwargs: Any) -> Any:
        try:
            return super().clean(value)
        except UnknownMember:
            return Unregistered(tidy(value))

    def fits(self, value: Cell) -> bool:
        return super().fits(value) and not isinstance(self.clean(value), Unregistered)


class Repeat(NamedTuple):
    row: int
    first_row: int
    member_number: str


def settled_amounts(cleaner: Cleaner) -> list[Any]:
    """Each row's amount, once staff have said what the numbers that look like dates are."""
    amounts, table = cleaner.column("amount"), cleaner.table
    cells = table.cells.get("amount", [])
    doubtful = [at for at, cell in enumerate(cells) if isinstance(cell, AmountOrDate)]
    if not doubtful:
        return amounts
    numbers = [*dict.fromkeys(tidy(cells[at]) for at in doubtful)]
    text = _(
        "Some numbers in the years' columns could be years or dates, such as %(numbers)s. "
        "What are they?"
    ) % {"numbers": ", ".join(numbers[:_SHOWN_NUMBERS])}
    choices = {
        "tick": _("A benefit in the column's year, with no amount"),
        "amount": _("Amounts in dirhams"),
    }
    questions, about = cleaner.plan.questions, "amount:dates"
    answer = questions.ask(WORD, about, text, choices=choices)
    for at in doubtful:
        if answer == "tick":
            amounts[at] = KEEP
        elif answer != "amount":
            questions.add_row(answer_key(WORD, about), table.rows[at])
            message = _("This could be an amount, or else a year or a date.")
            cleaner.await_answer(message, table.rows[at], "amount")
    return amounts


def ask_about_other_years(cleaner: Cleaner) -> None:
    cells = zip(cleaner.table.rows, cleaner.table.cells.get("amount", []), strict=False)
    dated = [(row, cell) for row, cell in cells if isinstance(cell, OtherYearsDate)]
    if not dated:
        return
    dates = [*dict.fromkeys(cell for _row, cell in dated)]
    text = _(
        "Some dates are not in the year of their column, such as %(dates)s. "
        "Is each a benefit of the column's year?"
    ) % {"dates": ", ".join(dates[:_SHOWN_NUMBERS])}
    choices = {YES: _("Yes"), NO: _("No: I will correct the file")}
    questions, about = cleaner.plan.questions, "year:dates"
    answer = questions.ask(WORD, about, text, choices=choices)
    if answer == YES:
        return
    note = cleaner.fault if answer else cleaner.await_answer
    for row, _cell in dated:
        questions.add_row(answer_key(WORD, about), row)
        note(_("This date is not in the year of its column."), row, "amount")


def ask_about_unregistered(cleaner: Cleaner, rows: Sequence[tuple[int, str]]) -> None:
    """`rows` has each record's row and number. A wide line gives several, and gets one note."""
    if not rows:
        return
    numbers = [*dict.fromkeys(number for _row, number in rows)]
    text = _(
        "Some numbers are not in the register, such as %(numbers)s (%(count)s in all). "
        "Have these members left, so that their rows can be left out?"
    ) % {"numbers": ", ".join(numbers[:_SHOWN_NUMBERS]), "count": len(numbers)}
    answer = cleaner.plan.questions.ask(LEAVE_OUT, "unknown-members", text)
    lines = {(getattr(row, "sheet", ""), int(row)): row for row, _number in rows}
    for row in lines.values():
        if answer == YES:
            cleaner.warn(_("Left out: no member has this number."), row, "member_number")
        else:
            note = cleaner.fault if answer else cleaner.await_answer
            note(_("No member has this number. Import the member first."), row, "member_number")


def ask_about_repeats(cleaner: Cleaner, repeats: Sequence[Repeat]) -> None:
    if not repeats:
        return
    numbers = [*dict.fromkeys(each.member_number for each in repeats)]
    text = _(
        "Some members have the same service twice in one year, such as %(numbers)s "
        "(%(count)s in all). Count it as one benefit, with the amounts added up?"
    ) % {"numbers": ", ".join(numbers[:_SHOWN_NUMBERS]), "count": len(numbers)}
    answer = cleaner.plan.questions.ask(COUNT_ONCE, ALL, text)
    twice = _("Member %(member)s is in the file twice: rows %(first)s and %(second)s.")
    for row, first_row, number in repeats:
        if answer == YES:
            warn_of_repeat(cleaner, row, first_row)
        else:
            note = cleaner.fault if answer else cleaner.await_answer
            note(twice, row, "member_number", member=number, first=first_row, second=row)


def warn_of_repeat(cleaner: Cleaner, row: int, first_row: int) -> None:
    message = _("Row %(first)s already gives this member's benefit for that year.")
    cleaner.warn(message, row, "member_number", first=first_row)
