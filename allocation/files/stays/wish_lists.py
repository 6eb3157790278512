"""Storing members' lists of wishes, for pages and imports alike. Call it inside `exclusive()`."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from allocation.models import Season, Wish
from members.base import bulk
from members.base.roles import Actor
from members.trail.chain import record_many
from members.trail.types.seasons import WISHES_CHANGED, WISHES_CREATED


class Choice(NamedTuple):
    residence: int  # its id
    arrivals: frozenset[date]

    @property
    def stored(self) -> str:
        return " ".join(map(str, sorted(self.arrivals)))


def store_wishes(season: Season, lists: Mapping[int, Sequence[Choice]], actor: Actor) -> None:
    """Replace the whole list of each request, given by id. The caller has checked the choices."""
    rows = season.residences.values_list("pk", "centre__name", "type__name")
    names = {pk: f"{centre}, {type_}" for pk, centre, type_ in rows}

    def text(wishes: Sequence[tuple[int, str]]) -> str | None:
        return "; ".join(f"{names[residence]}, {days}" for residence, days in wishes) or None

    ids = list(lists)
    for some in (ids[start : start + 500] for start in range(0, len(ids), 500)):
        stored, old = Wish.objects.filter(request__in=some), defaultdict(list)
        for request, residence, days in stored.values_list("request", "residence", "arrivals"):
            old[request].append((residence, days))
        new = {pk: [(choice.residence, choice.stored) for choice in lists[pk]] for pk in some}
        changed = [pk for pk in some if new[pk] != old[pk]]
        stored.filter(request__in=changed).delete()
        written = ((pk, at, *wish) for pk in changed for at, wish in enumerate(new[pk], 1))
        bulk.insert(Wish, ("request", "position", "residence", "arrivals"), written)
        owners = season.requests.filter(pk__in=changed).values_list("pk", "member__member_number")
        changes = [
            (WISHES_CHANGED if old[pk] else WISHES_CREATED)(
                {"wishes": (text(old[pk]), text(new[pk]))}, member=number, season=season
            )
            for pk, number in owners
        ]
        record_many(actor, changes)
