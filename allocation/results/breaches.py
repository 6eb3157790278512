"""Records to check: those that break a rule, and the differences that the last check found.

Today's actions break no rule, but an earlier release's could.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import Exists, F, OuterRef, Q
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from allocation.models import Award, Explained, Run, Season
from allocation.models.records_check import RecordsCheck
from allocation.results.calendar import latest_published_year, live_runs, standing_retracted
from allocation.results.codes import strays
from allocation.results.holders import LEFT
from allocation.results.lines import someone_can_take
from allocation.results.services import RESULTS
from members.base.season_keys import programme_in
from members.models import Benefit, Member
from members.register.foundation import year_label
from members.trail.reader import events
from members.trail.types.site import DIFFERENCE_EXPLAINED

FOUND = "found-"  # starts the key of a difference


@dataclass(frozen=True)
class Breach:
    key: str  # the same for as long as the case lasts
    year: int
    text: str
    member: Member | None = None
    season_key: str = ""  # Where it is empty, the year names the season.

    @property
    def season_label(self) -> str:
        return year_label(self.year, programme_in(self.season_key))

    def __str__(self) -> str:
        if self.key.startswith(FOUND):  # its text says where
            return self.text
        return f"{self.season_key or self.year} {self.member or ''}".strip() + f": {self.text}"


def _in(season: Season, key: str, text: str, member: Member | None = None) -> Breach:
    return Breach(key, season.year, text, member, season.key)


def breaches() -> Iterator[Breach]:
    yield from _last_found()
    yield from _repeated_benefits()
    yield from _came_back()
    yield from _out_of_order()
    for run in live_runs():
        if RESULTS[run.service].has_vacancy(run) and someone_can_take(run):
            text = _("A subsidy is free although an eligible member waits.")
            yield _in(run.season, f"line {run.pk} vacant", text)
        if strays(run):
            text = _("A category was renamed, and its waiting line is split in two.")
            yield _in(run.season, f"line {run.pk} split", text)


def unexplained() -> list[Breach]:
    explained = explanations()
    return [breach for breach in breaches() if breach.key not in explained]


def explanations() -> dict[str, Explained]:
    """By key. One that is not on the trail counts for nothing."""
    stored = Explained.objects.in_bulk(field_name="key")
    recorded = {event.key for event in events(DIFFERENCE_EXPLAINED)} if stored else set()
    return {key: each for key, each in stored.items() if key in recorded}


def key_of_all(cases: list[Breach]) -> str:
    keys = "\n".join(sorted(each.key for each in cases))
    return "all-" + hashlib.sha256(keys.encode()).hexdigest()[:24]


def _last_found() -> Iterator[Breach]:
    found = RecordsCheck.objects.values_list("found", flat=True).first() or []
    numbers = {each["member_number"] for each in found}
    members = Member.objects.in_bulk(numbers, field_name="member_number")
    for each in found:
        text = each["texts"].get(get_language()) or each["texts"]["en"]
        member = members.get(each["member_number"])
        # A check that a release stored has only the year.
        yield Breach(each["key"], each["year"], text, member, each.get("season", ""))


def _repeated_benefits() -> Iterator[Breach]:
    text = _(
        "The history has a benefit for an award that ended. "
        "Delete it, unless the member did receive it."
    )
    # Few members have such a benefit in a season's year, and starting from them reads few awards.
    imported = Benefit.objects.filter(awarded=False, year__in=Season.objects.values("year"))
    repeated = Award.objects.filter(
        member__in=imported.values("member"),
        member__benefits__year=F("season__year"),
        member__benefits__programme=F("season__programme"),
        member__benefits__service=F("run__service"),
        member__benefits__awarded=False,
    )
    cases = {(a.member, a.season): None for a in repeated.select_related("member", "season")}
    for member, season in cases:
        yield _in(season, f"benefit {season.key} {member.pk}", text, member)


def _came_back() -> Iterator[Breach]:
    text = _("This member holds an award again, after one was given up or revoked that season.")
    left = Award.objects.filter(status__in=LEFT, readmitted=False)
    again = Award.objects.filter(
        Exists(left.filter(member=OuterRef("member"), season=OuterRef("season"))),
        status=Award.Status.HELD,
        member__in=left.values("member"),
    )
    for award in again.select_related("member", "season"):
        yield _in(award.season, f"again {award.pk}", text, award.member)


def _out_of_order() -> Iterator[Breach]:
    runs = list(Run.objects.filter(status=Run.Status.PUBLISHED).select_related("season"))
    moved_too_late = Q(pk__in=[])
    for run in runs:
        year = run.season.year
        own = [r for r in runs if r.season.programme == run.season.programme]
        later = [r.published_at for r in own if r.season.year > year and r.published_at]
        if not (later and run.published_at):
            continue
        if run.published_at > min(later):
            text = _("This season was published after a later one, which did not count it.")
            yield _in(run.season, f"order {run.pk}", text)
            continue
        moved_too_late |= Q(run=run, created_at__gt=min(later))
    text = _("This member moved up after a later season was published, which did not count it.")
    late = Award.objects.filter(moved_too_late, status=Award.Status.HELD, promoted=True)
    for award in late.select_related("member", "season"):
        yield _in(award.season, f"late {award.pk}", text, award.member)
    for run in standing_retracted():
        if run.season.year < latest_published_year(run.season.programme):
            text = _("This season stands retracted while a later one is published. Cancel it.")
            yield _in(run.season, f"retracted {run.pk}", text)
