"""The export of balances, for one season or for all."""

from collections.abc import Iterator
from typing import Any

from allocation.models import Season
from allocation.results.money.balances import balances as balances_of
from members.models import Member

HEADERS = ("year", "member_number", "service", "due", "moved", "balance")


def balances(season: Season | None) -> tuple[list[str], Iterator[Any]]:
    """Positive where the foundation owes. Two more columns come only when a row needs them."""
    found = balances_of(season=season) if season else balances_of()
    numbers = dict(Member.everyone.values_list("pk", "member_number"))
    found.sort(key=lambda balance: (balance.year, numbers[balance.member_id], balance.service))
    more = [name for name in ("written_off", "pending") if any(getattr(b, name) for b in found)]
    rows = (
        (
            balance.year,
            numbers[balance.member_id],
            balance.service,
            balance.signed(balance.due),
            balance.signed(balance.moved),
            balance.signed(balance.remaining),
            *(getattr(balance, name) or None for name in more),
        )
        for balance in found
    )
    return [*HEADERS, *more], rows
