"""Trail entries that are no fault in themselves, but that an auditor should read."""

from datetime import UTC, datetime

from django.db.models import Q, QuerySet

from allocation.audit.seals.people import People
from allocation.audit.seals.rules import RULES, rule_entries
from allocation.models import Run
from members.actions.resets import DOUBT
from members.models import Subject, TrailEntry, Verb
from members.trail.reader import Event, events, of_types, read
from members.trail.types.accounts import CODES_REDEEMED
from members.trail.types.awards import PASSED_OVER
from members.trail.types.register import MEMBER_EDITS
from members.trail.types.seasons import RUN_PUBLISHED


def first_passed(run: Run, moment: str) -> datetime:
    """When requests first opened, or first closed. Moving the date later cannot undo that."""
    times = [datetime.fromtimestamp(getattr(run.rules, moment), UTC)]
    for event in read(rule_entries(run.season, 0)):
        if moment in event.changes and event.old(moment) <= event.at:
            times.append(event.old(moment))
    return min(times)


def rules_changed(run: Run) -> list[Event]:
    entries = rule_entries(run.season, 0).filter(at__gte=first_passed(run, "opens"))
    return [entry for entry in read(entries) if entry.changes.keys() & set(RULES)]


def passed_over(run: Run) -> QuerySet[TrailEntry]:
    return TrailEntry.objects.filter(of_types(PASSED_OVER), season_year=run.rules.year).order_by(
        "number"
    )


def acts_after_reset(run: Run) -> list[Event]:
    """Done in a member's name while whoever replaced their password could still have known it."""
    since = first_passed(run, "opens") - DOUBT
    resets = events(*CODES_REDEEMED, having="reset_by_staff", at__gte=since)
    about = Q(season_year=run.rules.year) | Q(subject=Subject.MEMBER)
    found = {
        entry.number: entry
        for reset in resets
        for entry in events(
            where=about,
            member_number=reset.member_number,
            actor=reset.actor,
            number__gt=reset.number,
            at__lt=reset.at + DOUBT,
        )
    }
    return [found[number] for number in sorted(found)]


def accounts_changed(run: Run) -> list[Event]:
    """Of those who hold or held one of the season's awards, since its first publication."""
    published = next(events(RUN_PUBLISHED, member_number="", season_year=run.rules.year), None)
    if published is None:
        return []
    entries = events(*MEMBER_EDITS, having="rib", number__gt=published.number)
    people = People()
    holders = set(run.season.awards.values_list("member__member_number", flat=True))
    return [
        entry for entry in entries if people.today(entry.member_number, entry.number) in holders
    ]


def refused_files(run: Run) -> QuerySet[TrailEntry]:
    """Downloads of a batch that were refused because the file was not the one sealed."""
    entries = TrailEntry.objects.filter(member_number="", subject=Subject.FILE, verb=Verb.FAILED)
    return entries.filter(key="batch", season_year=run.rules.year).order_by("number")
