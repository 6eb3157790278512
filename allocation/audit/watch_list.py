"""Trail entries that are no fault in themselves, but that an auditor should read."""

from datetime import UTC, datetime

from django.db.models import Min, Q, QuerySet

from allocation.audit.seals.people import People
from allocation.audit.seals.rules import RULES, rule_entries
from allocation.models import Run
from members.actions.resets import DOUBT
from members.models import Subject, TrailEntry, Verb


def first_passed(run: Run, moment: str) -> datetime:
    """When requests first opened, or first closed. Moving the date later cannot undo that."""
    times = [datetime.fromtimestamp(getattr(run.rules, moment), UTC)]
    for entry in rule_entries(run.season, 0).filter(payload__contains=f'"{moment}":'):
        if (old := datetime.fromisoformat(entry.changes[moment][0])) <= entry.at:
            times.append(old)
    return min(times)


def rules_changed(run: Run) -> list[TrailEntry]:
    entries = rule_entries(run.season, 0).filter(at__gte=first_passed(run, "opens"))
    return [entry for entry in entries if entry.changes.keys() & set(RULES)]


def passed_over(run: Run) -> QuerySet[TrailEntry]:
    entries = TrailEntry.objects.filter(subject=Subject.AWARD, verb=Verb.PASSED)
    return entries.filter(season_year=run.rules.year).order_by("number")


def acts_after_reset(run: Run) -> list[TrailEntry]:
    """Done in a member's name while whoever replaced their password could still have known it."""
    resets = TrailEntry.objects.filter(
        subject=Subject.ACCOUNT,
        payload__contains='"reset_by_staff":',
        at__gte=first_passed(run, "opens") - DOUBT,
    )
    about = Q(season_year=run.rules.year) | Q(subject=Subject.MEMBER)
    found = {
        entry.number: entry
        for reset in resets
        for entry in TrailEntry.objects.filter(
            about,
            member_number=reset.member_number,
            actor=reset.actor,
            number__gt=reset.number,
            at__lt=reset.at + DOUBT,
        )
    }
    return [found[number] for number in sorted(found)]


def accounts_changed(run: Run) -> list[TrailEntry]:
    """Of those who hold or held one of the season's awards, since its first publication."""
    publications = TrailEntry.objects.filter(
        member_number="", subject=Subject.RUN, verb=Verb.PUBLISHED, season_year=run.rules.year
    )
    if (published := publications.aggregate(first=Min("number"))["first"]) is None:
        return []
    entries = TrailEntry.objects.filter(
        subject=Subject.MEMBER,
        verb=Verb.CHANGED,
        payload__contains='"rib":',
        number__gt=published,
    )
    people = People()
    holders = set(run.season.awards.values_list("member__member_number", flat=True))
    return [
        entry
        for entry in entries.order_by("number")
        if people.today(entry.member_number, entry.number) in holders
    ]


def refused_files(run: Run) -> QuerySet[TrailEntry]:
    """Downloads of a batch that were refused because the file was not the one sealed."""
    entries = TrailEntry.objects.filter(member_number="", subject=Subject.FILE, verb=Verb.FAILED)
    return entries.filter(key="batch", season_year=run.rules.year).order_by("number")
