"""What an upheld correction would touch in the register."""

from django.db.models import QuerySet

from allocation.engine import Entry
from allocation.models import Appeal
from allocation.results.facts import Fact, todays_entry, value_of
from members.models import Benefit

CHANGE_WITH_TIME = (Fact.MARITAL_STATUS, Fact.CHILDREN, Fact.CATEGORY)


def newer_value(appeal: Appeal, before: Entry) -> str | None:
    """What the register says, where life has moved on since the run. That is not overwritten."""
    if appeal.fact not in CHANGE_WITH_TIME:
        return None
    year = appeal.season.year
    today = value_of(todays_entry(appeal.season, appeal.member), appeal.fact, year)
    return None if today in (value_of(before, appeal.fact, year), appeal.claimed_value) else today


def contradicted_benefits(appeal: Appeal, before: Entry, after: Entry) -> QuerySet[Benefit]:
    """The records that cannot stay if the claimed year of the last benefit is right."""
    if appeal.fact != Fact.LAST_BENEFIT_YEAR:
        return Benefit.objects.none()
    year = appeal.season.year
    later = appeal.member.benefits.filter(year__gt=after.last_benefit_year or 0, year__lte=year)
    # This season's own award is not history, and nor is a stay recorded since the run.
    later = later.exclude(year=year, awarded=True)
    return (later if before.benefited_this_year else later.exclude(year=year)).order_by("year")
