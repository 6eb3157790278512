"""What the trail knows that an old file cannot."""

from collections import defaultdict
from collections.abc import Sequence
from sys import maxsize

from allocation.models import Season
from allocation.results.season_trail import SeasonTrail
from members.base.usernames import MEMBER_PREFIX
from members.models import TrailEntry
from members.trail.numbering import Renumberings
from members.trail.reader import Event


def history(season: Season, subject: str, verbs: Sequence[str]) -> dict[str, list[Event]]:
    """By today's member number, the latest entry first."""
    entries = list(SeasonTrail(season).events(subject=subject, verb__in=verbs, newest_first=True))
    numbers, found = Renumberings(entries[-1].number if entries else maxsize), defaultdict(list)
    for entry in entries:
        found[numbers.carried(entry.member_number, entry.number, maxsize)].append(entry)
    return found


def by_the_member(entry: Event | TrailEntry) -> bool:
    return entry.actor.startswith(MEMBER_PREFIX)
