"""The bank's answer: which transfers were paid, and which came back."""

from collections import defaultdict
from functools import cached_property
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from allocation.files.payment_marks import store_marks
from allocation.files.seasonal import SeasonResource
from allocation.models import Payment
from members.base.roles import Actor
from members.models import Subject
from members.spreadsheets.cleaning import FAULTY, KEEP
from members.spreadsheets.plan import Plan
from members.spreadsheets.resource import Column
from members.spreadsheets.values.vocabulary import TITLES, glossary
from members.spreadsheets.values.widgets import CountWidget, TextWidget, WordWidget

Status = Payment.Status
WORDS = glossary(
    {
        "sent": """pending, in a batch, en cours, en attente, envoyé, dans un lot,
            قيد التنفيذ, ضمن دفعة""",
        "paid": "executed, done, ok, payé, payée, exécuté, réglé, viré, مدفوع, مؤدى, منفذ",
        "returned": """rejected, failed, bounced, returned by the bank, retourné, rejeté, impayé,
            rejeté par la banque, مرفوض, مرجع, مردود, أرجعه البنك""",
    }
)
PHRASES = {
    "member_number": TITLES["member_number"],
    "batch": "batch number, lot, n° de lot, numéro de lot, الدفعة, رقم الدفعة",
    "status": "result, statut, état, sort, résultat, الحالة, الوضعية, النتيجة",
    "note": "reason, cause, motif, motif du rejet, observation, السبب, ملاحظة",
}


def _paired() -> Exists:
    same = Payment.objects.filter(member=OuterRef("member"), batch=OuterRef("batch"))
    return Exists(same.exclude(pk=OuterRef("pk")))


class TransferResource(SeasonResource):
    title = gettext_lazy("Transfers")
    subject = Subject.PAYMENT
    permissions = ("allocation.answer_batch",)
    view_permission = "allocation.view_payment"

    batch = Column(
        gettext_lazy("payment batch"),
        CountWidget(1, 10**6),
        attribute="batch__number",
        optional=True,
        blank=KEEP,
    )
    status = Column(
        gettext_lazy("status"),
        WordWidget(WORDS, {name: Status(name).label for name in ("paid", "returned", "sent")}),
    )
    note = Column(gettext_lazy("note"), TextWidget(2000), optional=True, blank=KEEP, default="")

    class Meta:
        import_id_fields = ("member_number", "batch")

    def get_queryset(self) -> QuerySet[Payment]:
        return self.season.payments.exclude(batch=None).exclude(_paired()).order_by("pk")

    @cached_property
    def paid_twice(self) -> set[str]:
        """Merged members with two transfers in one batch: a row could be about either."""
        rows = self.season.payments.filter(_paired())
        return set(rows.values_list("member__member_number", flat=True))

    def blockers(self) -> list[str]:
        return []

    def phrases(self) -> dict[str, str]:
        return PHRASES

    @cached_property
    def transfers(self) -> dict[str, dict[int, Payment]]:
        """By member number, then batch number."""
        found: dict[str, dict[Any, Payment]] = defaultdict(dict)
        for payment in self.get_queryset().select_related("member", "season", "batch"):
            found[payment.member.member_number][payment.batch and payment.batch.number] = payment
        return found

    def identify(self, row: int, new: Any) -> Any:
        """An old “returned” must never fall on a later transfer, which would then be sent again."""
        if FAULTY in new:
            return new._replace(batch=FAULTY)
        if new.member_number in self.paid_twice:
            message = _("Left out: this member has two transfers in a batch. Mark theirs by hand.")
            self.cleaner.warn(message, row, "member_number")
            return None
        own = self.transfers[new.member_number]
        if new.batch is KEEP and len(own) == 1:
            new = new._replace(batch=next(iter(own)))
        if new.batch in own:
            old = self.stored[new.member_number, new.batch]
            return new if self.is_news(row, own[new.batch], new.status) else old
        if new.batch is KEEP and own:
            message = _("Left out: this member has several transfers. Add a column for the batch.")
            self.cleaner.warn(message, row, "member_number")
            return None
        message = _("This member has no transfer in this batch or season.")
        self.cleaner.fault(message, row, "member_number")
        return new._replace(batch=FAULTY)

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
        return [self.transfers[new.member_number][new.batch] for _row, _old, new in plan.changed]

    def save(self, plan: Plan, actor: Actor) -> None:
        pairs = zip(self.marked(plan), plan.changed, strict=True)
        store_marks([(payment, edit.new.status, edit.new.note) for payment, edit in pairs], actor)
