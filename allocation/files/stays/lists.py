"""Who holds which week today."""

from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery

from allocation.files.results import Export
from allocation.models import Award, Season
from allocation.results.holds import on_hold
from allocation.results.policies import published_run_of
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
}


def holders(season: Season, centre: int | None = None) -> QuerySet[Any]:
    awards = season.awards.filter(status=Award.Status.HELD, run__service=Service.RESORT)
    if centre is not None:
        awards = awards.filter(week__residence__centre=centre)
    party = season.requests.filter(member=OuterRef("member")).values("party")
    order = (COLUMNS[name] for name in ("centre", "arrival", "type", "name", "member_number"))
    return (
        awards.annotate(party=Subquery(party), on_hold=on_hold())
        .select_related("member", "week__residence__type")
        .order_by(*order)
    )


def stays(season: Season, centre: int | None = None) -> Export:
    published_run_of(season, Service.RESORT)
    return list(COLUMNS), holders(season, centre).values_list(*COLUMNS.values()).iterator(5000)
