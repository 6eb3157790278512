"""Following a member through the trail, which knows them by their number of the day."""

from collections.abc import Iterator
from sys import maxsize
from typing import Any

from django.db.models import Q, QuerySet

from members.models import Subject, TrailEntry, Verb


def _takings() -> QuerySet[TrailEntry]:
    """The entries with which someone took the number that they are filed under."""
    renumbered = Q(verb=Verb.CHANGED, payload__contains='"member_number":')
    return TrailEntry.objects.filter(renumbered | Q(verb=Verb.CREATED), subject=Subject.MEMBER)


def _merges() -> QuerySet[TrailEntry]:
    return TrailEntry.objects.filter(subject=Subject.MEMBER, verb=Verb.MERGED)


def _spans(number: str, before: int) -> Iterator[Q]:
    taken = _takings().filter(member_number=number, number__lt=before).first()
    yield Q(member_number=number, number__gte=taken.number if taken else 0, number__lt=before)
    merges = _merges().filter(member_number=number, number__lt=before)
    for merge in merges.filter(number__gt=taken.number if taken else 0):
        yield from _spans(merge.changes["member_number"][0], merge.number)
    if taken and taken.verb == Verb.CHANGED:
        yield from _spans(taken.changes["member_number"][0], taken.number)


def entries_about(number: str, before: int = maxsize) -> Q:
    """The trail of whoever last had this number, under their earlier numbers too."""
    return Q(*_spans(number, before), _connector=Q.OR)


class Renumberings:
    """Every change of number, and every merge, after one entry."""

    def __init__(self, after: int) -> None:
        changes = _takings().filter(verb=Verb.CHANGED) | _merges()
        found = list(changes.filter(number__gt=after).order_by("number"))
        self.merges = {entry.number for entry in found if entry.verb == Verb.MERGED}
        self.steps: list[tuple[Any, ...]] = [
            (entry.number, *entry.changes["member_number"]) for entry in found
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
