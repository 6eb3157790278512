"""Tables that only go out: results, the payment list, and requests for the booking office."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Count, Q, Value

from allocation.files.in_words import IN_PART, Code
from allocation.models import Payment, Season
from allocation.models.award import shown_status
from allocation.models.decision import single_score
from allocation.results.holders import held
from allocation.results.holds import on_hold
from allocation.results.money.balances import MOVED, net_moved
from allocation.results.policies import published_run_of
from members.base.season_keys import SUMMER
from members.models import Service

Export = tuple[list[str], Iterator[Any]]
DECIDED = ("member_number", "name", "category", "outcome", "reason", "rank")


def results(season: Season) -> Export:
    """The decisions as published, and beside them what has become of each since."""
    run = published_run_of(season)
    awards = run.awards.order_by("pk").values_list(
        "member", "status", shown_status(), "subsidy_number"
    )
    latest = {
        member: (status if status == finer else Code(status, finer), number)
        for member, status, finer, number in awards
    }
    columns = (*DECIDED, "score_millionths", "subsidy_number", "member", "waiting__place")
    own = ("levels", "amount") if run.rules.criteria else ()

    def shown(row: tuple[Any, ...]) -> tuple[Any, ...]:
        score = single_score(row[6], row[10] if own else "")
        award = latest.get(row[8], (None, None))
        return (
            *row[:4],
            row[4] or None,
            row[5],
            None if score is None else Decimal(score),
            row[7],
            *award,
            row[9],
            *(value or None for value in row[10:]),
        )

    headers = [*DECIDED, "score", "subsidy_number", "award_status", "award_number", "waiting_place"]
    rows = run.decisions.order_by("position").values_list(*columns, *own)
    return [*headers, *own], map(shown, rows.iterator(5000))


def payments(season: Season) -> Export:
    """Who holds each subsidy today, and is not on hold. It is for reading: batches are for paying.

    Once money has moved, two more columns say for whom.
    """
    holders = held(published_run_of(season)).exclude(on_hold()).order_by("subsidy_number")
    own = ("subsidy_number", "member__member_number", "member__name", "category", "created_at")
    money = _money_by_member(season)
    headers = ["subsidy_number", "member_number", "name", "category", "awarded_at", "amount"]
    rows = holders.values_list("member", *own, "amount").iterator(5000)
    if not money:
        return headers, (row for _member, *row in rows)
    with_payments = (
        (*row, amount, *_payment_and_batch(money.get(member), amount))
        for member, *row, amount in rows
    )
    return [*headers, "payment", "batch"], with_payments


class _Money(NamedTuple):
    moved: Decimal
    unconfirmed: int  # payments that the bank has not answered for
    batch: int | None  # that of the last payment


def _money_by_member(season: Season) -> dict[int, _Money]:
    """For each member to whom something was paid or sent."""
    every = season.payments.filter(service=Service.SUBSIDY)
    outgoing = every.filter(MOVED, amount__gte=0).order_by("pk")
    batches = dict(outgoing.values_list("member", "batch__number"))
    unconfirmed = Count("pk", filter=Q(status=Payment.Status.SENT))
    sums = every.order_by().values_list("member").annotate(net=net_moved(), sent=unconfirmed)
    return {
        member: _Money(net, sent, batches[member])
        for member, net, sent in sums
        if member in batches
    }


def _payment_and_batch(money: _Money | None, amount: Decimal | None) -> tuple[Any, Any]:
    """An award is paid once confirmed payments, less refunds, cover its whole amount."""
    if money is None:
        return None, None
    if money.moved < (amount or 0):
        return (IN_PART, money.batch) if money.moved > 0 else (None, None)
    status = Payment.Status.SENT if money.unconfirmed else Payment.Status.PAID
    return status.value, money.batch


def resort_requests(season: Season) -> Export:
    """With the rows of those who did not stay deleted, it imports as benefit history."""
    requests = season.requests.filter(service=Service.RESORT, withdrawn=False)
    own = ("member_number", "name", "category__code", "marital_status", "children", "email")
    when: dict[str, Any] = {"year": Value(season.year)}
    if season.programme != SUMMER:
        when["programme"] = Value(season.programme)
    rows = requests.order_by("submitted_at", "member__member_number").values_list(
        *(f"member__{name}" for name in own), *when.values(), "service", "submitted_at"
    )
    headers = [name.removesuffix("__code") for name in own]
    return [*headers, *when, "service", "submitted_at"], rows.iterator(5000)
