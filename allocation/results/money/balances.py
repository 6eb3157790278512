"""Money as a balance. For each member, season and service:

    remaining = what is due for the award held and accepted − what has moved

Nothing stores it. Sums here run the service's own way: to the member for a subsidy, and from the
member for a stay. So a positive `remaining` is still to be paid, and a negative one must go back.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Any

from django.db import models
from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Subquery, Sum, Value, When
from django.db.models.functions import Coalesce, Greatest, Least, Round
from django.db.models.lookups import GreaterThan, LessThan
from django.utils.translation import gettext_lazy as _

from allocation.models import Award, Payment, Run
from allocation.models.payment import paid_to_members
from members.base.season_keys import SUMMER, key_for
from members.register.foundation import year_label

Status = Payment.Status
MOVED = Q(status__in=(Status.SENT, Status.PAID))
ZERO = Decimal("0.00")
_MONEY: Any = models.DecimalField(max_digits=14, decimal_places=2)
_NOTHING = Value(ZERO, _MONEY)
_FIGURES = ("due", "moved", "written_off", "remaining")


class Pending(models.TextChoices):
    """Why nothing is sent, claimed or refunded on a balance for now."""

    UNKNOWN = "unknown", _("Payment unknown")
    REVIEW = "review", _("Waits for a director to agree")
    RETRACTED = "retracted", _("The result stands retracted")
    OFFER = "offer", _("Not accepted yet")


@dataclass(frozen=True)
class Balance:
    member_id: int
    year: int
    service: str
    due: Decimal = ZERO
    moved: Decimal = ZERO
    written_off: Decimal = ZERO
    remaining: Decimal = ZERO
    pending: str = ""
    programme: str = SUMMER

    @property
    def key(self) -> str:
        """That of its season."""
        return key_for(self.year, self.programme)

    @property
    def season_label(self) -> str:
        return year_label(self.year, self.programme)

    @property
    def to_pay(self) -> Decimal:
        """What can be paid now."""
        return ZERO if self.pending else max(self.remaining, ZERO)

    @property
    def to_return(self) -> Decimal:
        """What must go back now: a subsidy to recover, or a price to refund."""
        return ZERO if self.pending else max(-self.remaining, ZERO)

    @property
    def to_restore(self) -> Decimal:
        """What went back for a payment that then failed, where no award is left to add it to."""
        return ZERO if self.due else self.to_pay

    @property
    def to_settle(self) -> Decimal:
        """What must move now, in either direction, and is not an award's amount or price."""
        return self.to_return or self.to_restore

    @property
    def let_off(self) -> Decimal:
        """The part of the write-offs that covers money which the member still has."""
        return self.remaining - (self.due - self.moved)

    @property
    def pays_member(self) -> bool:
        return self.service in paid_to_members()

    def signed(self, amount: Decimal) -> Decimal:
        """As the foundation's books have it: positive towards the member."""
        return amount if self.pays_member else ZERO - amount

    @property
    def owed_to_member(self) -> Decimal:
        return self.to_pay if self.pays_member else self.to_return

    @property
    def owed_by_member(self) -> Decimal:
        return self.to_return if self.pays_member else self.to_pay

    @property
    def pending_cause(self) -> str:
        return str(Pending(self.pending).label) if self.pending else ""


def to_centimes(value: Any) -> Any:
    """SQLite adds decimals as floats, so each sum is rounded before it is compared."""
    return Round(value, 2, output_field=_MONEY)


def net_moved() -> Any:
    """For a query of payments: their sum, less refunds. A returned transfer counts for nothing."""
    counted = Case(When(MOVED, then="amount"), default=_NOTHING)
    return to_centimes(Sum(counted - F("given_back"), default=_NOTHING))


def refunds_among(payments: QuerySet[Payment]) -> QuerySet[Payment]:
    return payments.filter(Q(MOVED, amount__lt=0) | Q(given_back__gt=0))


def refunded() -> Any:
    """For a query that `refunds_among` has filtered: the sum that has gone back."""
    return to_centimes(Sum(F("given_back") - Least("amount", _NOTHING), default=_NOTHING))


def payments_on(service: str = "run__service") -> QuerySet[Payment]:
    """For a query of awards: the payments on the same balance. `service` is the path to it."""
    return Payment.objects.filter(
        member=OuterRef("member"), season=OuterRef("season"), service=OuterRef(service)
    )


def moved(service: str = "run__service") -> Any:
    """For a query of awards: what has moved on the same balance."""
    return _total(payments_on(service), net_moved())


def has_moved() -> Q:
    """For a query of awards: those that have been paid, in whole or in part."""
    return Q(GreaterThan(moved(), _NOTHING))


def own_sum() -> Any:
    """For a query of awards: a subsidy's amount, or a stay's price."""
    return Coalesce("amount", "price", _NOTHING)


def _total(payments: QuerySet[Payment], aggregate: Any) -> Any:
    sums = payments.order_by().values("member").annotate(total=aggregate).values("total")
    return Coalesce(Subquery(sums), _NOTHING)


def _held_on(service: str) -> QuerySet[Award]:
    return Award.objects.filter(
        member=OuterRef("member"),
        season=OuterRef("season"),
        run__service=OuterRef(service),
        status=Award.Status.HELD,
    )


def _due(service: str) -> Any:
    accepted = _held_on(service).exclude(accepted_at=None).annotate(sum=own_sum())
    return Coalesce(Subquery(accepted.values("sum")), _NOTHING)


def is_overpaid() -> Q:
    """For a query of payments: more has moved than is due. Few are, so filter by this first."""
    return Q(GreaterThan(moved("service"), _due("service")))


def with_balance(rows: QuerySet[Any]) -> QuerySet[Any]:
    """Give each award, or each payment, the figures of the balance that it belongs to."""
    service = "service" if issubclass(rows.model, Payment) else "run__service"
    payments = payments_on(service)
    held = _held_on(service)
    published = Run.objects.filter(
        season=OuterRef("season"), service=OuterRef(service), status=Run.Status.PUBLISHED
    )
    difference = F("due") - F("moved")
    return rows.annotate(
        due=_due(service),
        moved=moved(service),
        written_off=_total(payments.filter(status=Status.WRITTEN_OFF), Sum("amount")),
        # A write-off shrinks a debt and no more: the member still has the money.
        remaining=to_centimes(Greatest(difference, Least(difference + F("written_off"), _NOTHING))),
        pending=Case(
            When(Exists(payments.filter(status=Status.UNKNOWN)), then=Value(Pending.UNKNOWN.value)),
            When(Exists(payments.exclude(balance_before=None)), then=Value(Pending.REVIEW.value)),
            When(
                Q(~Exists(published), season__cancelled_at=None),
                then=Value(Pending.RETRACTED.value),
            ),
            When(
                Q(Exists(held.filter(accepted_at=None)), ~Q(moved=0)),
                then=Value(Pending.OFFER.value),
            ),
            default=Value(""),
        ),
    )


def one_for_each_balance(payments: QuerySet[Any]) -> QuerySet[Any]:
    """The first payment of each balance, which stands for it in a list."""
    earlier = payments_on("service").filter(pk__lt=OuterRef("pk"))
    return with_balance(payments.filter(~Exists(earlier)))


def balances(**only: Any) -> list[Balance]:
    """Every balance with a payment or a held award. `only` filters by `member` or `season`."""
    unpaid = with_balance(Award.objects.filter(~Exists(payments_on()), status="held", **only))
    return [*balances_with_payments(**only), *read_balances(unpaid)]


def balances_with_payments(**only: Any) -> Iterator[Balance]:
    """Those of `balances` on which money may have moved."""
    return read_balances(one_for_each_balance(Payment.objects.filter(**only)))


def read_balances(rows: QuerySet[Any]) -> Iterator[Balance]:
    """From a query that `with_balance` has annotated."""
    service = "service" if issubclass(rows.model, Payment) else "run__service"
    columns = rows.values_list(
        "member", "season__year", "season__programme", service, "pending", *_FIGURES
    )
    return map(_balance_from, columns.iterator(5000))


def _balance_from(row: tuple[Any, ...]) -> Balance:
    member, year, programme, service, pending, *sums = row
    due, net, written_off, remaining = (ZERO + Decimal(str(each)).quantize(ZERO) for each in sums)
    return Balance(member, year, service, due, net, written_off, remaining, pending, programme)


def own_balances(member: int, season: int) -> list[Balance]:
    """One member's balances in a season, where there is a payment. Their own page asks for it."""
    return list(read_balances(_every_balance().filter(member=member, season=season)))


@cache
def _every_balance() -> QuerySet[Any]:
    """The query is built once and only ever filtered, since building it takes about 8 ms."""
    return one_for_each_balance(Payment.objects.all())


def balance_of(row: Award | Payment) -> Balance:
    """The balance that an award or a payment belongs to, as it is now."""
    for balance in own_balances(row.member_id, row.season_id):
        if balance.service == row.service:
            return balance
    return next(read_balances(with_balance(type(row).objects.filter(pk=row.pk))))


def open_balances(payments: QuerySet[Payment]) -> QuerySet[Any]:
    """A payment for each of their balances that is not zero, or that waits for a director.

    What is simply left of an award's amount or price is not here, but in `overview.unsettled`.
    """
    doubtful = Q(status=Status.UNKNOWN) | Q(balance_before__isnull=False)
    in_doubt = Q(Exists(payments_on("service").filter(doubtful)))
    # Few balances meet these conditions, which cost less than the figures do.
    few = payments.filter(is_overpaid() | Q(LessThan(moved("service"), _NOTHING)) | in_doubt)
    unlisted = Q(due=0) | Q(pending=Pending.UNKNOWN)
    return one_for_each_balance(few).filter(
        Q(remaining__lt=0) | Q(unlisted, remaining__gt=0) | Q(pending=Pending.REVIEW)
    )


def to_settle(payments: QuerySet[Payment]) -> QuerySet[Any]:
    """A payment for each of their balances with a `Balance.to_settle`."""
    return open_balances(payments).filter(pending="")


def member_owes() -> Q:
    """For a query of payments with their balances: the sum is owed to the foundation."""
    pays_member = Q(service__in=paid_to_members())
    return Q(pays_member, remaining__lt=0) | Q(~pays_member, remaining__gt=0)


def to_go_back(payments: QuerySet[Payment]) -> QuerySet[Any]:
    """A payment for each of their balances with a sum to recover or to refund now."""
    overpaid = one_for_each_balance(payments.filter(is_overpaid()))
    return overpaid.filter(remaining__lt=0, pending="")
