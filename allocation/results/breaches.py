"""Records that break a rule. Today's actions make none, but an earlier release's could."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import Exists, F, OuterRef
from django.utils.translation import gettext as _

from allocation.models import Award, Explained, Run
from allocation.results.calendar import latest_published_year, live_runs, standing_retracted
from allocation.results.codes import strays
from allocation.results.ledger import LEFT
from allocation.results.lines import someone_can_take, vacant_numbers
from members.models import Member


@dataclass(frozen=True)
class Breach:
    key: str  # the same for as long as the case lasts
    year: int
    text: str
    member: Member | None = None


def breaches() -> Iterator[Breach]:
    yield from _repeated_benefits()
    yield from _came_back()
    yield from _out_of_order()
    for run in live_runs():
        if not run.of_stays and vacant_numbers(run) and someone_can_take(run):
            text = _("A subsidy is free although an eligible member waits.")
            yield Breach(f"line {run.pk} vacant", run.season.year, text)
        if strays(run):
            text = _("A category was renamed, and its waiting line is split in two.")
            yield Breach(f"line {run.pk} split", run.season.year, text)


def unexplained() -> list[Breach]:
    explained = set(Explained.objects.values_list("key", flat=True))
    return [breach for breach in breaches() if breach.key not in explained]


def _repeated_benefits() -> Iterator[Breach]:
    text = _(
        "The history has a benefit for an award that ended. "
        "Delete it, unless the member did receive it."
    )
    repeated = Award.objects.filter(
        member__benefits__year=F("season__year"),
        member__benefits__service=F("run__service"),
        member__benefits__awarded=False,
    )
    cases = {(a.member, a.season.year): None for a in repeated.select_related("member", "season")}
    for member, year in cases:
        yield Breach(f"benefit {year} {member.pk}", year, text, member)


def _came_back() -> Iterator[Breach]:
    text = _("This member holds an award again, after one was given up or revoked that season.")
    left = Award.objects.filter(status__in=LEFT, readmitted=False)
    again = Award.objects.filter(
        Exists(left.filter(member=OuterRef("member"), season=OuterRef("season"))),
        status=Award.Status.HELD,
        member__in=left.values("member"),
    )
    for award in again.select_related("member", "season"):
        yield Breach(f"again {award.pk}", award.season.year, text, award.member)


def _out_of_order() -> Iterator[Breach]:
    runs = list(Run.objects.filter(status=Run.Status.PUBLISHED).select_related("season"))
    for run in runs:
        year = run.season.year
        later = [r.published_at for r in runs if r.season.year > year and r.published_at]
        if not (later and run.published_at):
            continue
        if run.published_at > min(later):
            text = _("This season was published after a later one, which did not count it.")
            yield Breach(f"order {run.pk}", year, text)
            continue
        text = _("This member moved up after a later season was published, which did not count it.")
        late = run.awards.filter(status=Award.Status.HELD, promoted=True, created_at__gt=min(later))
        for award in late.select_related("member"):
            yield Breach(f"late {award.pk}", year, text, award.member)
    for run in standing_retracted():
        if run.season.year < latest_published_year():
            text = _("This season stands retracted while a later one is published. Cancel it.")
            yield Breach(f"retracted {run.pk}", run.season.year, text)
