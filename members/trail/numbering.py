"""Following a member through the trail, which knows them by their number of the day."""

from collections.abc import Iterator
from sys import maxsize

from django.db.models import Q

from members.trail.reader import events
from members.trail.types.register import MEMBER_CREATED, MEMBERS_MERGED, NUMBER_CHANGES


def _spans(number: str, before: int) -> Iterator[Q]:
    """The stretches of the trail that are about whoever had this number before that entry."""
    types = (MEMBER_CREATED, *NUMBER_CHANGES)
    start = 0
    for event in list(events(*types, member_number=number, number__lt=before, newest_first=True)):
        if event.type is not MEMBER_CREATED:
            yield from _spans(event.old("member_number"), event.number)
        if event.type is not MEMBERS_MERGED:  # With this event, they took the number.
            start = event.number
            break
    yield Q(member_number=number, number__gte=start, number__lt=before)


def entries_about(number: str, before: int = maxsize) -> Q:
    """The trail of whoever last had this number, under their earlier numbers too."""
    return Q(*_spans(number, before), _connector=Q.OR)


class Renumberings:
    """Every change of number, and every merge, after one entry."""

    def __init__(self, after: int) -> None:
        found = list(events(*NUMBER_CHANGES, number__gt=after))
        self.merges = {event.number for event in found if event.type is MEMBERS_MERGED}
        self.steps: list[tuple[int, str, str]] = [
            (event.number, event.old("member_number"), event.new("member_number"))
            for event in found
        ]

    def carried(self, number: str, start: int, end: int) -> str:
        """At entry `end`, the number of whoever had `number` at entry `start`."""
        for at, old, new in self.steps:
            if start < at <= end and number == old:
                number = new
        for at, old, new in reversed(self.steps):
            if end < at <= start and number == new and at not in self.merges:
                number = old
        return number
