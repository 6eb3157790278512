"""Who holds which week today."""

from decimal import Decimal
from typing import Any

from django.db.models import Case, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.functions import Coalesce, Greatest

from allocation.files.results import Export
from allocation.models import Award, Season
from allocation.results.holds import on_hold
from allocation.results.money.balances import moved, to_centimes
from allocation.results.policies import published_run_of
from allocation.results.stays.calendar import begun_stays
from members.models import Service

COLUMNS = {
    "member_number": "member__member_number",
    "name": "member__name",
    "category": "category",
    "centre": "week__residence__centre__name",
    "type": "week__residence__type__name",
    "arrival": "week__arrival",
    "nights": "week__nights",
    "price": "price",
    "party": "party",
    "wish": "wish",
    "stay_number": "subsidy_number",
    "on_hold": "on_hold",
    "phone": "member__phone",
    "accepted": "accepted",
    "to_pay": "to_pay",
    "attendance": "attendance",
}


def holders(season: Season, centre: int | None = None) -> QuerySet[Any]:
    awards = season.awards.filter(status=Award.Status.HELD, run__service=Service.RESORT)
    if centre is not None:
        awards = awards.filter(week__residence__centre=centre)
    party = season.requests.filter(member=OuterRef("member")).values("party")
    order = (COLUMNS[name] for name in ("centre", "arrival", "type", "name", "member_number"))
    # Nothing is due for an offer until it is accepted.
    accepted, zero = Q(accepted_at__isnull=False), Value(Decimal(0))
    due = Case(When(accepted, then=Coalesce("price", zero)), default=zero)
    return (
        awards.annotate(party=Subquery(party), on_hold=on_hold(), accepted=accepted)
        .annotate(to_pay=to_centimes(Greatest(due - moved(), zero)))
        .select_related("member", "week__residence__type")
        .order_by(*order)
    )


def stays(season: Season, centre: int | None = None) -> Export:
    if not begun_stays(season).exists():  # Those stand even while the result is retracted.
        published_run_of(season, Service.RESORT)
    return list(COLUMNS), holders(season, centre).values_list(*COLUMNS.values()).iterator(5000)
