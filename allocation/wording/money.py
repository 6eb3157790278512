"""Where one member's money stands, in words."""

from dataclasses import dataclass
from decimal import Decimal

from django.utils.formats import date_format, number_format
from django.utils.translation import gettext as _

from allocation.models import Payment
from allocation.results.standing import Standing
from members.base.formats import left_to_right
from members.base.rib import masked
from members.models import Member

Status = Payment.Status
NOT_ABOUT_MONEY = ("retraction", "passed-over", "closure", "offer")


@dataclass(frozen=True)
class News:
    state: str
    text: str
    look: str = ""
    account_link: bool = False

    @property
    def anchor(self) -> str:
        """Its id on the page. There is one piece of news about money, whatever its state."""
        return self.state if self.state in NOT_ABOUT_MONEY else "money"


def money_news(standing: Standing, member: Member) -> News | None:
    if standing.owed:
        amount = {"amount": number_format(Decimal(standing.owed), 2, force_grouping=True)}
        if standing.of_stay:
            return News("owed", _("The foundation owes you a refund of %(amount)s MAD.") % amount)
        return News("owed", _("You are asked to pay back %(amount)s MAD.") % amount, "warning")
    if not standing.holds_award or standing.offer_open:
        return None
    return _of_a_stay(standing) if standing.of_stay else _of_a_subsidy(standing, member)


def _of_a_stay(standing: Standing) -> News | None:
    if standing.payment == Status.PAID:
        return News("paid", _("We have received the price of your stay."), "success")
    return None


def _of_a_subsidy(standing: Standing, member: Member) -> News | None:
    account = {"account": left_to_right(masked(standing.paid_to or member.rib))}
    match standing.payment:
        case Status.PAID if standing.paid_to:
            text = _("Your subsidy was paid into account %(account)s.") % account
            return News("paid", text, "success")
        case Status.PAID:
            return News("paid", _("Your subsidy has been paid."), "success")
        case Status.SENT:
            return News("sent", _("The transfer to account %(account)s is on its way.") % account)
        case Status.UNKNOWN:
            return None
    if standing.on_hold(member):
        return News("hold", _("Payment waits while the directorate checks your record."), "warning")
    if standing.payment == Status.RETURNED and standing.paid_to == member.rib:
        text = _("The bank returned the transfer to account %(account)s. Please check it.")
        return News("returned", text % account, "warning", True)
    if not member.rib:
        return News("no_account", _("We need your bank account to pay you."), "warning", True)
    account = {"account": left_to_right(masked(member.rib))}
    text = _("Your subsidy will be paid into account %(account)s.") % account
    if standing.payment_expected:
        day = date_format(standing.payment_expected)
        text += " " + _("Payment is expected on %(date)s.") % {"date": day}
    return News("waiting", text, "", True)
