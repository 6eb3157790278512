"""What an upheld correction would touch in the register."""

from dataclasses import replace

from django.db.models import QuerySet

from allocation.engine import Entry
from allocation.models import Appeal
from allocation.results.facts import Fact, corrected, todays_entry, value_of
from members.models import Benefit, Member

CHANGE_WITH_TIME = (Fact.MARITAL_STATUS, Fact.CHILDREN, Fact.CATEGORY)


def newer_value(appeal: Appeal, before: Entry) -> str | None:
    """What the register says, where life has moved on since the run. That is not overwritten."""
    if appeal.fact not in CHANGE_WITH_TIME:
        return None
    year = appeal.season.year
    today = value_of(todays_entry(appeal.season, appeal.member), appeal.fact, year)
    return None if today in (value_of(before, appeal.fact, year), appeal.claimed_value) else today


def denied_benefits(member: Member, fact: str, after: Entry, year: int) -> QuerySet[Benefit]:
    """Of today's records, those that cannot be right if the claim is."""
    if fact == Fact.BENEFITED_THIS_YEAR:
        return member.benefits.filter(year=year, awarded=False)
    if fact == Fact.LAST_BENEFIT_YEAR:
        return member.benefits.filter(year__gt=after.last_benefit_year or 0, year__lt=year)
    return Benefit.objects.none()


def contradicted_benefits(appeal: Appeal, before: Entry, after: Entry) -> QuerySet[Benefit]:
    """The records that the member contested. One that came in since is not theirs to lose."""
    return appeal.member.benefits.filter(pk__in=appeal.contested).order_by("year")


def upheld_entry(appeal: Appeal, before: Entry) -> Entry:
    """The claim, as far as the records that nobody contested allow it."""
    after = corrected(before, appeal.fact, appeal.claimed_value, appeal.season)
    denied = denied_benefits(appeal.member, appeal.fact, after, appeal.season.year)
    if (staying := denied.exclude(pk__in=appeal.contested).order_by("year").last()) is None:
        return after
    if appeal.fact == Fact.LAST_BENEFIT_YEAR:
        return replace(after, last_benefit_year=staying.year)
    return before
