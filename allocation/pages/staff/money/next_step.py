"""The one thing to do next about a published season's money."""

from django.utils.translation import gettext as _

from allocation.models import Payment, Season
from allocation.pages.staff.breaches import records_step
from allocation.results.money.overview import Wait, payable, waits
from members.admin.pages import Link, url


def money_step(season: Season) -> tuple[str, str, Link] | None:
    """A title, a sentence and a link."""

    def link(label: str, name: str, permission: str = "", **query: object) -> Link:
        href = url(f"allocation_{name}", season=season.key, **query)
        return Link(label, href, permission, "")

    waiting, statuses = dict(waits(season)), set(season.payments.values_list("status", flat=True))
    if Payment.Status.UNKNOWN in statuses:
        text = _("Say who has been paid already. Until then they enter no batch.")
        unknown = link(_("Payments"), "payment_changelist", status__exact="unknown")
        return _("Settle the unknown payments"), text, unknown
    if season.payments.exclude(balance_before=None).exists():
        text = _(
            "An upgrade changed some balances. No money moves on them until a director agrees."
        )
        review = Link(_("Balances"), url("allocation_openbalance_changelist"), look="")
        return _("Review the balances that changed"), text, review
    if Wait.UNCONFIRMED in waiting:
        text = _("Some bank accounts changed after publication.")
        confirm = link(_("Confirm accounts"), "holding_accounts", "members.change_member")
        return _("Confirm accounts"), text, confirm
    if Wait.READY in waiting and payable(season).filter(to_pay=0).exists():
        text = _("This season has no amount per subsidy. A director must set it first.")
        href = url("allocation_season_dates", season.pk)
        return _("Set the amount"), text, Link(_("Amount"), href, "allocation.change_season", "")
    if Wait.READY in waiting:
        if first := records_step():
            return first
        text = _("An accountant or a director makes it. Holders who are ready: %(count)s.")
        batch = link(_("Make the next batch"), "batch_add", "allocation.add_batch")
        return _("Make the next batch"), text % {"count": waiting[Wait.READY]}, batch
    if Payment.Status.SENT in statuses:
        text = _("Mark the transfers as paid or returned, by hand or from the bank's file.")
        sent = link(_("Payments"), "payment_changelist", status__exact="sent")
        return _("Record the bank's answer"), text, sent
    if Wait.RETURNED in waiting:
        text = _(
            "The bank returned these transfers. Each waits for a new or newly confirmed account."
        )
        returned = link(_("Payments"), "holding_changelist", wait=Wait.RETURNED)
        return _("Ask for another bank account"), text, returned
    if Wait.NO_ACCOUNT in waiting:
        text = _("Members can give theirs on their page. You can also type or import them.")
        missing = link(_("Payments"), "holding_changelist", wait=Wait.NO_ACCOUNT)
        return _("Collect the missing bank accounts"), text, missing
    return None
