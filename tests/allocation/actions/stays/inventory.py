"""Made-up residences and wishes."""

from datetime import date, timedelta

from allocation.actions.stays.closures import set_closed
from allocation.actions.stays.residences import change_offer
from allocation.files.stays.wish_lists import Choice, store_wishes
from allocation.results.stays.closures import closure_of
from allocation.results.stays.inventory import Key, Terms, weeks_in
from members.models import Category
from members.trail.chain import exclusive
from tests import factories as make


def saturday(season, index):
    return date(season.year, 7, 3) + timedelta(weeks=index)


def residence(season, units, centre="Agadir", type="Studio", beds=4, price=None, first=None, **own):
    """Its weeks, one for each count of units. `own` has prices by category code."""
    prices = {"all": f"{price}.00"} if price else {}
    prices |= {str(Category.objects.get(code=code).pk): f"{n}.00" for code, n in own.items()}
    first = first or saturday(season, 0)
    changes = {
        Key(centre, type, first + timedelta(weeks=index)): Terms(beds, 7, count, prices)
        for index, count in enumerate(units)
    }
    change_offer(season=season, changes=changes, actor=None)
    return list(weeks_in(season).filter(residence__centre__name=centre, residence__type__name=type))


def wish(season, member, *wishes):
    """Each wish is a list of one residence's weeks."""
    request = season.requests.get(member=member)
    choices = [Choice(w[0].residence_id, frozenset(week.arrival for week in w)) for w in wishes]
    with exclusive():
        store_wishes(season, {request.pk: choices}, None)


def guests(season, *lists, category="C1", **facts):
    """Members who ask for a stay, best first, one for each list of wishes."""
    members = make.applicants(season, len(lists), category, "resort", **facts)
    for member, wishes in zip(members, lists, strict=True):
        wish(season, member, *wishes)
    return members


def housed(season):
    """{member number: week}"""
    held = season.awards.filter(status="held", week__isnull=False)
    return {award.member.member_number: award.week for award in held}


def close(season, week, reason="A leak"):
    """Every unit of one week, as on the closing page."""
    closure = closure_of(weeks_in(season).filter(pk=week.pk), None, False)
    set_closed(season=season, closure=closure, reason=reason, actor=None)
