"""Reading what is typed on the command line."""

from argparse import ArgumentParser
from datetime import datetime
from decimal import Decimal, InvalidOperation

from django.core.exceptions import ValidationError
from django.forms.utils import from_current_timezone
from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.models import Season
from members.accounts.numbers import find_member
from members.base.refusal import Refusal
from members.models import Member, Service


def season_of(year: int) -> Season:
    if season := Season.objects.filter(year=year).first():
        return season
    raise Refusal(_("There is no %(year)s season. Make it with create_season.") % {"year": year})


def member_of(typed: str) -> Member:
    if member := find_member(typed):
        return member
    raise Refusal(_("No member has the number “%(number)s”.") % {"number": typed})


def moment(flag: str, text: str) -> datetime:
    names = {"flag": flag, "value": text}
    try:
        parsed = datetime.fromisoformat(text.strip())
    except ValueError:
        message = _("%(flag)s: “%(value)s” is not a time like 2021-05-01 00:00:00.")
        raise Refusal(message % names) from None
    try:
        return parsed if timezone.is_aware(parsed) else from_current_timezone(parsed)
    except ValidationError:
        message = _(
            "%(flag)s: a clock change repeats or skips “%(value)s”. Add its offset, like +01:00."
        )
        raise Refusal(message % names) from None


def shares(pairs: list[str]) -> dict[str, Decimal]:
    found: dict[str, Decimal] = {}
    for pair in pairs:
        code, _equals, number = (part.strip() for part in pair.rpartition("="))
        try:
            share = Decimal(number.removesuffix("%").replace(",", "."))
        except InvalidOperation:
            share = Decimal("NaN")
        if not code or not share.is_finite():
            raise Refusal(_("--share: “%(value)s” is not like C1=17.") % {"value": pair})
        if code in found:
            raise Refusal(_("--share: %(category)s is given twice.") % {"category": code})
        found[code] = share
    return found


def add_service(parser: ArgumentParser) -> None:
    parser.add_argument("--service", choices=Service.values, default=Service.SUBSIDY.value)
