"""A season's money: what is still to pay, and what has been."""

from typing import Any

from django.contrib import admin
from django.db.models import F, QuerySet
from django.http import HttpRequest
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from allocation.actions.money.payments import PERMISSION
from allocation.admin.seasonal import season_in
from allocation.files.payment_marks import marks_for
from allocation.models import Holding, Payment
from allocation.pages.staff.money import accounts, payment_forms
from allocation.pages.staff.money.frame import MoneyList
from allocation.results.money import MOVED, Wait, unpaid, unsettled
from members.admin.base import Route, amount, badge, isolated, row_links, written
from members.admin.pages import Link, allowed, url
from members.base.rib import masked

LOOKS = {"ready": "good", "paid": "good", "returned": "bad", "no_account": "bad", "void": ""}


def _batches() -> Link:
    href = url("allocation_batch_changelist")
    return Link(_("Payment batches"), href, "allocation.view_batch", "")


class WaitFilter(admin.SimpleListFilter):
    title, parameter_name = _("status"), "wait"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return Wait.choices

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(wait=self.value(), week=None) if self.value() else queryset


@admin.register(Holding)
class HoldingAdmin(MoneyList):
    filters = (WaitFilter,)
    list_select_related = ("member", "season")
    ordering = ("run_id", "subsidy_number", "id")

    def routes(self) -> list[Route]:
        return [
            ("paid", "<int:pk>/paid/", payment_forms.record_page),
            ("accounts", "accounts/", accounts.confirm_page),
        ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return unsettled(season_in(request)).exclude(week__isnull=False, price=None)

    def links(self, request: HttpRequest) -> list[Link]:
        season, links = season_in(request), [_batches()]
        if unpaid(season).filter(wait=Wait.UNCONFIRMED).exists():
            href = url("allocation_holding_accounts", season=season.year)
            links.append(Link(_("Confirm accounts"), href, accounts.CONFIRM))
        return links

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        @admin.display(description=_("actions"))
        def row_actions(award: Any) -> str:
            label = _("Price received") if award.week_id else _("Paid by other means")
            link = Link(label, url("allocation_holding_paid", award.pk), PERMISSION)
            return row_links([] if award.wait == Wait.HOLD else allowed(request, link))

        return ["person", "sum", "account", "state", row_actions]

    @admin.display(description=_("amount (MAD)"))
    def sum(self, award: Any) -> Any:
        return amount(award.price if award.week_id else award.season.amount)

    @admin.display(description=_("bank account (RIB)"))
    def account(self, award: Any) -> str | None:
        return None if award.week_id or not award.member.rib else isolated(masked(award.member.rib))

    @admin.display(description=_("status"), ordering="wait")
    def state(self, award: Any) -> str:
        if award.week_id and award.wait not in (Wait.HOLD, Wait.OFFER):
            return badge("warn", _("Price of a stay to receive"))
        return badge(LOOKS.get(award.wait, "warn"), Wait(award.wait).label)


class OwedFilter(admin.SimpleListFilter):
    title, parameter_name = _("to be paid back"), "owed"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("yes", _("Yes"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        owed = queryset.filter(MOVED, due_back=True, given_back__lt=F("amount"))
        return owed if self.value() else queryset


@admin.register(Payment)
class PaymentAdmin(MoneyList):
    filters = ("status", OwedFilter)
    list_select_related = ("member", "batch")
    ordering = ("-id",)
    bulk = payment_forms.BULK

    def routes(self) -> list[Route]:
        return [
            ("mark", "<int:pk>/mark/", payment_forms.mark_page),
            ("refund", "<int:pk>/refund/", payment_forms.refund_page),
            ("unknown", "unknown/", payment_forms.unknown_page),
        ]

    def links(self, request: HttpRequest) -> list[Link]:
        season, links = season_in(request), [_batches()]
        if season.batches.exists():
            href = url("files:import", "transfers", season=season.year)
            links.append(Link(_("Import the bank's answer"), href, PERMISSION))
        if season.payments.filter(status=Payment.Status.UNKNOWN).exists():
            href = url("allocation_payment_unknown", season=season.year)
            links.append(Link(_("Settle the unknown payments"), href, PERMISSION))
        return links

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        @admin.display(description=_("actions"))
        def row_actions(payment: Payment) -> str:
            possible = (
                ("mark", _("Change the status"), marks_for(payment)),
                ("refund", _("Record a refund"), payment.outstanding),
            )
            links = (
                Link(label, url(f"allocation_payment_{name}", payment.pk), PERMISSION)
                for name, label, applies in possible
                if applies
            )
            return row_links(allowed(request, *links))

        return ["person", "sum", "means", "state", row_actions]

    @admin.display(description=_("amount (MAD)"), ordering="amount")
    def sum(self, payment: Payment) -> str | None:
        return amount(payment.amount)

    @admin.display(description=_("payment batch"), ordering="batch__number")
    def means(self, payment: Payment) -> str | None:
        if payment.batch is None:
            return None
        href = url("allocation_batch_change", payment.batch.pk)
        link = '<a href="{}">{}</a> <bdi class="muted">{}</bdi>'
        return format_html(link, href, payment.batch.number, masked(payment.rib))

    @admin.display(description=_("status"), ordering="status")
    def state(self, payment: Payment) -> str:
        parts = [badge(LOOKS.get(payment.status, "warn"), payment.get_status_display())]
        if payment.service == "resort":
            parts.append(badge("", payment.get_service_display()))
        if payment.outstanding:
            owed = {"amount": amount(payment.outstanding)}
            parts.append(badge("bad", _("To be paid back: %(amount)s") % owed))
        elif payment.given_back:
            parts.append(badge("", _("Paid back")))
        if payment.note:
            parts.append(written(payment.note))
        return format_html_join(" ", "{}", ((part,) for part in parts))
