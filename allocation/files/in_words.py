"""An exported table as a person reads it: titles and values in their language."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from allocation.models import Award, Outcome, Payment, Reason
from allocation.models.award import STATUS_LABELS
from allocation.results.money.balances import Pending
from allocation.results.money.journal import Kind
from members.models import MaritalStatus, Service
from members.spreadsheets.resource import SheetResource
from members.spreadsheets.values.vocabulary import key_of
from members.spreadsheets.values.widgets import WordWidget, YesNoWidget

Table = tuple[list[str], Iterator[Any]]
Words = Mapping[Any, object]

IN_PART = "in_part"  # Some of an award's amount has moved, and the rest is still owed.
YES_OR_NO = {True: _("Yes"), False: _("No")}
REPORT_TITLES = {
    "member_number": _("member number"),
    "name": _("name"),
    "category": _("category"),
    "outcome": _("outcome"),
    "reason": _("reason"),
    "rank": _("rank"),
    "score": _("score"),
    "subsidy_number": _("subsidy number"),
    "award_status": _("award today"),
    "award_number": _("subsidy number today"),
    "waiting_place": _("place in line"),
    "awarded_at": _("awarded at"),
    "amount": _("amount (MAD)"),
    "payment": _("payment"),
    "batch": _("payment batch"),
    "marital_status": _("family situation"),
    "children": _("children"),
    "email": _("e-mail"),
    "phone": _("phone"),
    "year": _("year"),
    "programme": _("programme"),
    "season": _("season"),
    "service": _("service"),
    "submitted_at": _("sent at"),
    "centre": _("centre"),
    "type": _("type"),
    "arrival": _("arrival"),
    "nights": _("nights"),
    "price": _("price"),
    "party": _("number of people"),
    "wish": _("wish"),
    "stay_number": _("stay number"),
    "on_hold": _("On hold"),
    "accepted": pgettext_lazy("an offer", "Accepted"),
    "to_pay": _("Still to pay (MAD)"),
    "attendance": _("attendance"),
    "due": _("due (MAD)"),
    "moved": _("paid or sent (MAD)"),
    "balance": _("balance"),
    "written_off": _("Written off"),
    "pending": _("pending"),
    "date": _("date"),
    "value_date": _("value date"),
    "kind": _("kind"),
    "method": _("method"),
    "reference": _("reference"),
}
REPORT_WORDS: dict[str, Words] = {
    "outcome": dict(Outcome.choices),
    "reason": dict(Reason.choices),
    "award_status": STATUS_LABELS,
    "payment": dict(Payment.Status.choices) | {IN_PART: _("Partly paid or sent")},
    "marital_status": dict(MaritalStatus.choices),
    "service": dict(Service.choices),
    "on_hold": YES_OR_NO,
    "accepted": YES_OR_NO,
    "attendance": dict(Award.Attendance.choices),
    "pending": dict(Pending.choices),
    "kind": dict(Kind.choices),
    "method": dict(Payment.Method.choices),
}


class Code(str):
    """A code that programs read as it is, and that people read by the label of a `finer` one."""

    finer: str

    def __new__(cls, code: str, finer: str = "") -> "Code":
        made = super().__new__(cls, code)
        made.finer = finer or code
        return made


def report_in_words(headers: list[str], rows: Iterable[Sequence[Any]]) -> Table:
    titles = [REPORT_TITLES.get(name, name) for name in headers]
    return _worded(titles, [REPORT_WORDS.get(name, {}) for name in headers], rows)


def resource_in_words(resource: SheetResource) -> Table:
    """It still imports, whatever the language of whoever brings it back."""
    columns = [resource.fields[name] for name in resource.exported_fields()]
    words = [_words_of(column.widget) for column in columns]
    return _worded([column.label for column in columns], words, resource.export_table()[1])


def _words_of(widget: object) -> Words:
    if isinstance(widget, YesNoWidget):
        return YES_OR_NO
    if not isinstance(widget, WordWidget):
        return {}
    # A label outside the vocabulary is read only in its own language, so its code stays.
    return {
        code: label
        for code, label in widget.labels.items()
        if widget.words.get(key_of(str(label))) == code
    }


def _worded(titles: list[Any], words: list[Words], rows: Iterable[Sequence[Any]]) -> Table:
    said = [(i, {k: str(v) for k, v in each.items()}) for i, each in enumerate(words) if each]

    def worded(row: Sequence[Any]) -> list[Any]:
        cells = list(row)
        for index, labels in said:
            cell = cells[index]
            cells[index] = labels.get(cell.finer if isinstance(cell, Code) else cell, cell)
        return cells

    return [str(capfirst(str(title))) for title in titles], map(worded, rows)
