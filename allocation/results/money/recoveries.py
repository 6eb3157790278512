"""What publishing again, or cancelling, would call back of the money that has moved."""

from typing import Any

from allocation.models import Award, Payment, Run, Season
from allocation.results.money.balances import (
    ZERO,
    Balance,
    one_for_each_balance,
    own_sum,
    read_balances,
    to_go_back,
)
from allocation.results.services import RESULTS
from members.models import Member


def paid_before_retraction(season: Season, service: str) -> list[Any]:
    """A payment for each member who was paid, or had paid, when the result was last retracted.

    It has the sum that has moved as `moved`, and that of the retracted award as `was_due`.
    """
    retracted = season.runs.filter(service=service, status=Run.Status.RETRACTED)
    if (last := retracted.order_by("retracted_at").last()) is None:
        return []
    awards = last.awards.filter(status=Award.Status.RETRACTED).annotate(sum=own_sum())
    sums = dict(awards.values_list("member", "sum"))
    payments = one_for_each_balance(season.payments.filter(service=service)).filter(moved__gt=0)
    found = []
    for payment in payments.select_related("member", "season").order_by("pk"):
        if payment.member_id in sums:
            payment.was_due = sums[payment.member_id]
            found.append(payment)
    return found


def paid_losers(run: Run) -> list[Payment]:
    """A payment for each member whom this run would leave with more to go back than before."""
    if not (payments := paid_before_retraction(run.season, run.service)):
        return []
    sums = RESULTS[run.service].sums_given(run)
    losers = []
    for payment in payments:
        due = sums.get(payment.member_id) or ZERO
        if due < payment.moved and (due < payment.was_due or not payment.was_due):
            losers.append(payment)
    return losers


def debtors_in(run: Run) -> list[tuple[Member, Balance]]:
    """Those to whom the run gives an award, and who have a subsidy of another year to pay back."""
    winners = run.decisions.filter(subsidy_number__isnull=False).values("member")
    others = Payment.objects.filter(member__in=winners).exclude(season=run.season_id)
    debts = [each for each in read_balances(to_go_back(others)) if each.owed_by_member]
    members = Member.objects.in_bulk([debt.member_id for debt in debts])
    return [(members[debt.member_id], debt) for debt in debts]
