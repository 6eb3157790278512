"""Carrying an upheld correction into the register. Call it inside `exclusive()`."""

from datetime import UTC, datetime

from django.db.models import QuerySet

from allocation.engine import Entry
from allocation.models import Appeal, Request
from allocation.results.facts import Fact, todays_entry, value_of
from members.actions.register import delete_record, save_record
from members.models import Benefit, Category, Subject, Verb
from members.roles import Actor
from members.trail import Change, difference, record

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


def correct_register(appeal: Appeal, before: Entry, after: Entry, actor: Actor) -> None:
    member, fact = appeal.member, appeal.fact
    if fact == Fact.LAST_BENEFIT_YEAR:
        for benefit in contradicted_benefits(appeal, before, after):
            delete_record(item=benefit, actor=actor)
        year = after.last_benefit_year
        if year and not member.benefits.filter(year=year).exists():
            save_record(item=Benefit(member=member, year=year), actor=actor)
    elif fact == Fact.SUBMITTED_AT:
        sent = datetime.fromtimestamp(after.submitted_at, UTC)
        _correct_request(appeal, actor, submitted_at=sent, source=Request.Source.STAFF)
    elif fact == Fact.EXCLUDED:
        _correct_request(appeal, actor, exclusion_reason="", excluded_by="")
    elif fact != Fact.OTHER and newer_value(appeal, before) is None:
        value = getattr(after, fact)
        setattr(member, fact, Category.objects.get(code=value) if fact == Fact.CATEGORY else value)
        save_record(item=member, actor=actor)


def _correct_request(appeal: Appeal, actor: Actor, **values: object) -> None:
    """The one way past a published season's lock: a new run must not repeat the mistake."""
    request = appeal.season.requests.filter(member=appeal.member)
    if changes := difference(request.values(*values).get(), values):
        request.update(**values)
        number, year = appeal.member.member_number, appeal.season.year
        record(actor, Change(Subject.REQUEST, Verb.CHANGED, number, number, year, changes))
