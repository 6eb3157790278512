"""Where a season's money stands: who can be paid, who has been, and what must come back."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db import models
from django.db.models import Case, Count, Exists, F, Min, OuterRef, Q, QuerySet, Sum, Value, When
from django.utils.translation import gettext_lazy as _

from allocation.models import Award, Payment, Run, Season
from allocation.models.payment import STANDING
from allocation.models.stay import price_in
from allocation.results.holds import awaiting_staff
from members.models import Member, Service

Status = Payment.Status
MOVED = Q(status__in=(Status.SENT, Status.PAID))


class Wait(models.TextChoices):
    """What keeps a subsidy out of the next batch: the first that applies."""

    HOLD = "hold", _("On hold")
    OFFER = "offer", _("Not accepted yet")
    NO_ACCOUNT = "no_account", _("No bank account")
    UNCONFIRMED = "unconfirmed", _("Account to confirm")
    READY = "ready", _("Ready for the next batch")


def payment_of(award: Award) -> Payment | None:
    """The money that moved for an award, and that nobody has yet called back."""
    own = award.season.payments.filter(member=award.member_id, service=award.run.service)
    return own.filter(MOVED, due_back=False).first()


def unsettled(season: Season) -> QuerySet[Any]:
    """Held awards for which no money has moved. Each subsidy has the cause, as `wait`."""
    same = season.payments.filter(member=OuterRef("member"), service=OuterRef("run__service"))
    # A price that was refunded is owed anew for a new stay. A subsidy is never paid anew.
    settled = same.filter(STANDING).exclude(service=Service.RESORT, due_back=True)
    wait = Case(
        When(awaiting_staff(), then=Value(Wait.HOLD.value)),
        When(accepted_at=None, then=Value(Wait.OFFER.value)),
        When(member__rib="", then=Value(Wait.NO_ACCOUNT.value)),
        When(_changed_since_publication(season), then=Value(Wait.UNCONFIRMED.value)),
        default=Value(Wait.READY.value),
    )
    return season.awards.filter(~Exists(settled), status=Award.Status.HELD).annotate(wait=wait)


def unpaid(season: Season) -> QuerySet[Any]:
    """By the runs' ids: a filter on their service would read each of the season's stays too."""
    runs = season.runs.filter(service=Service.SUBSIDY).values_list("pk", flat=True)
    return unsettled(season).filter(run__in=list(runs))


def payable(season: Season) -> QuerySet[Any]:
    return unpaid(season).filter(wait=Wait.READY).order_by("subsidy_number")


def _changed_since_publication(season: Season) -> Q:
    """Since the first one: retracting and publishing again confirms nothing."""
    first = season.runs.aggregate(at=Min("published_at"))["at"]
    return Q(member__rib_changed_at__gte=first) if first else Q(pk=0)


def waits(season: Season) -> list[tuple[Wait, int]]:
    counts = dict(unpaid(season).values_list("wait").annotate(Count("pk")).order_by())
    return [(wait, counts[wait]) for wait in Wait if wait in counts]


def shared_accounts(season: Season) -> list[list[Member]]:
    """Holders of a subsidy who have one account between them. A couple may."""
    awards = season.awards.filter(status=Award.Status.HELD, run__service=Service.SUBSIDY)
    holders = Member.objects.filter(pk__in=awards.values("member")).exclude(rib="")
    twice = holders.order_by().values("rib").annotate(n=Count("pk")).filter(n__gt=1)
    groups = defaultdict(list)
    for member in holders.filter(rib__in=twice.values("rib")):
        groups[member.rib].append(member)
    return list(groups.values())


def paid_losers(run: Run) -> list[Payment]:
    """Money that moved under a retracted result, for an award that this run would not give."""
    moved = run.season.payments.filter(MOVED, service=run.service, due_back=False)
    payments = list(moved.order_by("pk").values_list("pk", "member", "amount"))
    if not payments:
        return []
    won = run.decisions.filter(subsidy_number__isnull=False)
    prices = {
        member: price_in(run.weeks[week].prices, run.category_ids.get(category)) if week else None
        for member, category, week in won.values_list("member", "category", "week_id")
    }
    lost = [
        pk
        for pk, member, amount in payments
        if member not in prices or (run.of_stays and prices[member] != amount)
    ]
    found = moved.select_related("member").in_bulk(lost)
    return [found[pk] for pk in lost if pk in found]


@dataclass(frozen=True)
class Figure:
    name: str
    label: object
    count: int
    amount: Decimal | None


def budget(season: Season, service: str = Service.SUBSIDY) -> list[Figure]:
    stays = service == Service.RESORT
    held = season.awards.filter(status=Award.Status.HELD, run__service=service)
    payments = season.payments.filter(service=service)

    def awards(name: str, label: object, rows: QuerySet[Award]) -> Figure:
        found = rows.aggregate(count=Count("pk"), price=Sum("price", default=0))
        each = None if season.amount is None else season.amount * found["count"]
        return Figure(name, label, found["count"], found["price"] if stays else each)

    def money(name: str, label: object, rows: QuerySet[Payment]) -> Figure:
        net = Sum(F("amount") - F("given_back"), default=0)
        return Figure(name, label, *rows.aggregate(count=Count("pk"), net=net).values())

    owed = payments.filter(MOVED, due_back=True, given_back__lt=F("amount"))
    unknown = money("unknown", Status.UNKNOWN.label, payments.filter(status=Status.UNKNOWN))
    sent = money("sent", Status.SENT.label, payments.filter(status=Status.SENT))
    return [
        awards("awarded", _("Awarded"), held),
        awards("accepted", _("Accepted"), held.exclude(accepted_at=None)),
        *([] if stays else [sent]),
        money("paid", _("Received") if stays else _("Paid"), payments.filter(status=Status.PAID)),
        money("due", _("To refund") if stays else _("To recover"), owed),
        *([unknown] if unknown.count else []),
    ]
