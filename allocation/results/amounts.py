"""The amount that a subsidy carries when it is given."""

from decimal import Decimal

from django.db.models import QuerySet

from allocation.models import Decision, Run, Season


def amounts_in(run: Run, decisions: QuerySet[Decision]) -> dict[int, Decimal | None]:
    """By member id: the member's own amount, or else the season's, which may not be set yet."""
    common = Season.objects.values_list("amount", flat=True).get(pk=run.season_id)
    return {member: own or common for member, own in decisions.values_list("member", "amount")}
