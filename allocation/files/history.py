"""What the trail knows that an old file cannot."""

from collections import defaultdict
from collections.abc import Sequence
from sys import maxsize

from django.db.models import Q

from allocation.models import Season
from allocation.results.calendar import years_of
from members.base.usernames import MEMBER_PREFIX
from members.models import TrailEntry
from members.trail.numbering import Renumberings
from members.trail.reader import Event, events


def history(season: Season, subject: str, verbs: Sequence[str]) -> dict[str, list[Event]]:
    """By today's member number, the latest entry first."""
    about = Q(subject=subject, verb__in=verbs, season_year__in=years_of(season))
    entries = list(events(where=about, newest_first=True))
    numbers, found = Renumberings(entries[-1].number if entries else maxsize), defaultdict(list)
    for entry in entries:
        found[numbers.carried(entry.member_number, entry.number, maxsize)].append(entry)
    return found


def by_the_member(entry: Event | TrailEntry) -> bool:
    return entry.actor.startswith(MEMBER_PREFIX)
