"""What the awards on record mean: who holds, who is on hold, and who stays out."""

from dataclasses import dataclass

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from allocation.models import Award, Payment, Run, Season
from members.models import Benefit, Member
from members.register.ledger import Awarded

Status = Award.Status
LEFT = (Status.GIVEN_UP, Status.REVOKED)


def awards_on_record(member: Member | None = None) -> dict[tuple[str, int], Awarded]:
    """By member number and year, held or ended."""
    awards = Award.objects.filter(member=member) if member else Award.objects.all()
    rows = awards.values_list("member__member_number", "season__year", "run__service", "status")
    found: dict[tuple[str, int], Awarded] = {}
    for number, year, service, status in rows.iterator(5000):
        services, ended = found.get((number, year)) or (frozenset(), True)
        services |= {service}
        found[number, year] = Awarded(services, ended and status != Status.HELD)
    return found


def held(run: Run) -> QuerySet[Award]:
    return run.awards.filter(status=Status.HELD)


def open_offers() -> QuerySet[Award]:
    return Award.objects.filter(status=Status.HELD, accepted_at=None)


def has_another_benefit() -> Exists:
    """For a query of awards: the holder had a service that year which this site did not award."""
    return Exists(
        Benefit.objects.filter(
            member=OuterRef("member"), year=OuterRef("season__year"), awarded=False
        )
    )


def on_hold() -> Q:
    """For a query of awards: those that wait for staff to decide, and are not paid meanwhile."""
    inactive = Q(member__active=False, despite_inactive=False)
    return Q(status=Status.HELD) & (inactive | Q(has_another_benefit(), despite_benefit=False))


def may_move() -> Q:
    """For a query of stays: those that go to a better wish when a unit comes free."""
    paid = Payment.objects.filter(
        season=OuterRef("season"), member=OuterRef("member"), status="paid", due_back=False
    )
    return Q(~Exists(paid), wants_better=True, give_up_asked_at=None) & ~on_hold()


def awaiting_staff() -> Q:
    return on_hold() | Q(give_up_asked_at__isnull=False)


def hold_causes(award: Award) -> list[str]:
    if award.status != Status.HELD:
        return []
    other = award.member.benefits.filter(year=award.season.year, awarded=False)
    causes = []
    if not award.member.active and not award.despite_inactive:
        causes.append(_("The membership is not active"))
    if not award.despite_benefit and other.exists():
        causes.append(_("A service was already received this year"))
    return causes


def remembered(season: Season) -> QuerySet[Award]:
    """Awards that were left under a publication since retracted. Their members stay out."""
    return season.awards.filter(status__in=LEFT, readmitted=False, run__status=Run.Status.RETRACTED)


@dataclass(frozen=True)
class Turnover:
    """What publishing a run changes for those who held an award when the last was retracted."""

    losing: QuerySet[Member]
    gaining: QuerySet[Member]


def turnover(run: Run) -> Turnover | None:
    retracted = run.season.runs.filter(status=Run.Status.RETRACTED, service=run.service)
    before = retracted.order_by("retracted_at").last()
    if before is None:
        return None
    were = before.awards.filter(status=Status.RETRACTED).values("member")
    will = run.decisions.filter(subsidy_number__isnull=False).values("member")
    members = Member.objects.all()
    return Turnover(
        members.filter(pk__in=were).exclude(pk__in=will),
        members.filter(pk__in=will).exclude(pk__in=were),
    )
