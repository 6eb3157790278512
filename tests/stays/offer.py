"""Made-up residences and wishes."""

from datetime import date, timedelta

from allocation.models import Centre, UnitType
from tests import factories as make


def saturday(season, index):
    return date(season.year, 7, 3) + timedelta(weeks=index)


def residence(season, units, centre="Agadir", type="Studio", beds=4, price=None):
    """Its weeks, one for each count of units."""
    made = season.residences.create(
        centre=Centre.objects.get_or_create(name=centre)[0],
        type=UnitType.objects.get_or_create(name=type)[0],
        beds=beds,
    )
    prices = {"all": f"{price}.00"} if price else {}
    return [
        made.weeks.create(arrival=saturday(season, index), nights=7, units=count, prices=prices)
        for index, count in enumerate(units)
    ]


def wish(season, member, *wishes):
    """Each wish is a list of one residence's weeks."""
    request = season.requests.get(member=member)
    for position, weeks in enumerate(wishes, 1):
        arrivals = " ".join(sorted(str(week.arrival) for week in weeks))
        request.wishes.create(position=position, residence=weeks[0].residence, arrivals=arrivals)


def guests(season, *lists, category="C1", **facts):
    """Members who ask for a stay, best first, one for each list of wishes."""
    members = make.applicants(season, len(lists), category, **facts)
    season.requests.filter(member__in=members).update(service="resort")
    for member, wishes in zip(members, lists, strict=True):
        wish(season, member, *wishes)
    return members


def housed(season):
    """{member number: week}"""
    held = season.awards.filter(status="held", week__isnull=False)
    return {award.member.member_number: award.week for award in held}
