"""The bank's answer: which transfers were paid, and which came back."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from allocation.files.bank_answers import (
    PHRASES,
    Matcher,
    TransferStatusWidget,
    batch_number,
    cause_in,
    evidence_columns,
)
from allocation.files.payment_marks import store_marks
from allocation.files.seasonal import SeasonResource
from allocation.models import Payment
from members.base.roles import Actor
from members.imports.register_widgets import MemberNumberWidget
from members.models import Subject
from members.spreadsheets.cleaning import FAULTY, KEEP
from members.spreadsheets.plan import Plan
from members.spreadsheets.resource import Column
from members.spreadsheets.values.widgets import CountWidget, TextWidget

Status = Payment.Status


def _paired() -> Exists:
    same = Payment.objects.filter(member=OuterRef("member"), batch=OuterRef("batch"))
    return Exists(same.exclude(pk=OuterRef("pk")))


class TransferResource(SeasonResource):
    title = gettext_lazy("Transfers")
    subject = Subject.PAYMENT
    permissions = ("allocation.answer_batch",)
    view_permission = "allocation.view_payment"
    parts = {name: column.label for name, column in evidence_columns().items()}
    telling_words = {
        "amount": "montant amount somme débit debit مبلغ",
        "rib": "rib iban compte account حساب",
        "day": "date تاريخ",
    }

    member_number = Column(
        gettext_lazy("member number"),
        MemberNumberWidget(),
        attribute="member__member_number",
        blank=KEEP,
    )
    batch = Column(
        gettext_lazy("payment batch"),
        CountWidget(1, 10**6),
        attribute="batch__number",
        optional=True,
        blank=KEEP,
    )
    status = Column(gettext_lazy("status"), TransferStatusWidget())
    note = Column(gettext_lazy("note"), TextWidget(2000), optional=True, blank=KEEP, default="")

    class Meta:
        import_id_fields = ("member_number", "batch")

    def get_queryset(self) -> QuerySet[Payment]:
        return self.season.payments.exclude(batch=None).exclude(_paired()).order_by("pk")

    def blockers(self) -> list[str]:
        return []

    def phrases(self) -> dict[str, str]:
        return PHRASES

    def missing(self, found: Iterable[str]) -> list[str]:
        """A list of rejects needs no status, and a transfer can be named in three ways."""
        stands_for = {"reference": "member_number", "rib": "member_number", "rejection": "status"}
        return super().missing(stands_for.get(name, name) for name in found)

    def clean_columns(self) -> dict[str, list[Any]]:
        columns, table = super().clean_columns(), self.planned.table
        transfers = self.season.payments.exclude(batch=None)
        with_names = transfers.select_related("member", "season", "batch")
        self.matcher = Matcher(self.cleaner, with_names, self.date_order)
        self._matched: dict[tuple[str, int], Payment] = {}
        if self.planned.missing:
            return columns
        if "member_number" not in table.cells:
            columns["member_number"] = [KEEP] * len(table.rows)
        causes = [self._cause(row) for row in table.rows]
        if "status" not in table.cells:
            columns["status"] = [Status.RETURNED if cause else Status.SENT for cause in causes]
        notes = zip(causes, columns["note"], strict=True)
        return columns | {"note": [cause or note for cause, note in notes]}

    def _cause(self, row: int) -> str:
        given = self.matcher.evidence[row].rejection
        if isinstance(given, str) and given:
            return given
        return cause_in(self.cleaner.cell(row, "status"))

    def identify(self, row: int, new: Any) -> Any:
        """An old “returned” must never fall on a later transfer, which would then be sent again."""
        if FAULTY in new or not (payment := self.matcher.transfer(row, *self.key_of(new))):
            return None
        key = payment.member.member_number, batch_number(payment)
        if key not in self.stored:
            message = _("Left out: this member has two transfers in a batch. Mark theirs by hand.")
            self.cleaner.warn(message, row, "member_number")
            return None
        self._matched[key] = payment
        if self.is_news(row, payment, new.status):
            return new._replace(member_number=key[0], batch=key[1])
        return self.stored[key]

    def is_news(self, row: int, payment: Payment, status: str) -> bool:
        """Whether an answer changes its transfer. The order of the bank's files must not matter.

        A return always comes after “paid”, so it stands against any file. Only staff undo it, by
        hand, and then no file brings it back.
        """
        if status in (payment.status, Status.SENT):
            return False
        if payment.returned_at:
            message = _("Left out: this transfer was since marked “%(status)s”, which stands.")
            self.cleaner.warn(message % {"status": payment.get_status_display()}, row, "status")
            return False
        if payment.status == Status.PAID:
            message = _("This transfer was marked as paid, and now counts as returned.")
            self.cleaner.warn(message, row, "status")
        return True

    def marked(self, plan: Plan) -> list[Payment]:
        return [self._matched[self.key_of(new)] for _row, _old, new in plan.changed]

    def save(self, plan: Plan, actor: Actor) -> None:
        pairs = zip(self.marked(plan), plan.changed, strict=True)
        store_marks([(payment, edit.new.status, edit.new.note) for payment, edit in pairs], actor)
