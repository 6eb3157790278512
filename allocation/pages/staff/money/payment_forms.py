"""The pages on which staff record what became of money."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from allocation.actions.money import payments
from allocation.admin.seasonal import season_in
from allocation.files.payment_marks import marks_for
from allocation.models import Payment
from allocation.pages.staff.money.frame import to_list
from members.admin.bulk import Bulk
from members.admin.pages import Link, actor_of, form_page, posted
from members.trail.own_record import own_number

Status = Payment.Status
clerks = permission_required(payments.PERMISSION, raise_exception=True)


class NoteForm(forms.Form):
    note = forms.CharField(
        label=_("Note"),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 2, "dir": "auto"}),
    )


class MarkForm(NoteForm):
    status = forms.ChoiceField(label=_("New status"))
    field_order = ["status"]

    def __init__(self, data: Any, statuses: list[str]) -> None:
        super().__init__(data)
        field: Any = self.fields["status"]
        field.choices = [("", "–"), *((status, Status(status).label) for status in statuses)]


BULK = (
    Bulk(
        "paid",
        _("Mark as paid"),
        payments.PERMISSION,
        _("Members are told that their transfer is paid. Only a director can undo this."),
        lambda rows, **rest: payments.mark_payments(payments=rows, status=Status.PAID, **rest),
        NoteForm,
    ),
    Bulk(
        "returned",
        _("Mark as returned"),
        payments.PERMISSION,
        _(
            "Members are told that the bank returned their transfer. "
            "Each enters a batch again once a new account, or the same one, is confirmed."
        ),
        lambda rows, **rest: payments.mark_payments(payments=rows, status=Status.RETURNED, **rest),
        NoteForm,
    ),
)


def saving_page(
    request: HttpRequest,
    form: forms.BaseForm,
    act: Callable[..., object],
    back: Link,
    **context: Any,
) -> HttpResponse:
    def save() -> str:
        act(actor=actor_of(request), **form.cleaned_data)
        messages.success(request, _("Saved."))
        return back.url

    return form_page(request, form, save, back=back, **context)


@clerks
def mark_page(request: HttpRequest, pk: int) -> HttpResponse:
    payment = get_object_or_404(Payment, pk=pk)
    intro = _(
        "A payment that came back, or was never made, no longer counts in the balance. "
        "Only a director can undo one that is marked as paid."
    )
    return saving_page(
        request,
        MarkForm(posted(request), marks_for(payment)),
        partial(payments.mark_payments, payments=[payment]),
        to_list(payment.season, "payment"),
        title=_("Change the status"),
        subtitle=f"{payment.member} · {payment.get_status_display()}",
        intro=intro,
    )


@clerks
def unknown_page(request: HttpRequest) -> HttpResponse:
    season = season_in(request)
    unknown = season.payments.filter(status=Status.UNKNOWN)
    unknown = unknown.exclude(member__member_number=own_number(actor_of(request)) or "")
    # Saying “paid” of someone who never kept their award would invent a debt.
    holders = unknown.filter(member__in=season.awards.filter(status="held").values("member"))
    intro = _(
        "Awards published before payments were recorded here: %(count)s. This gives them all one "
        "status, so change the exceptions one by one first. Those not paid enter the next batch."
    )
    return saving_page(
        request,
        MarkForm(posted(request), [Status.PAID, Status.VOID]),
        partial(payments.mark_payments, payments=holders),
        to_list(season, "payment"),
        title=_("Settle the unknown payments"),
        subtitle=season.title,
        intro=intro % {"count": holders.count()},
    )
