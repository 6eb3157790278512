"""A file's list against the stored one. The file may be older than what the member sent."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from allocation.files.history import by_the_member, history
from allocation.models import Season
from members.models import Subject, Verb
from members.trail.reader import Event, events
from members.trail.types.seasons import INVENTORY_RENAMED


class WishConflicts:
    def __init__(self, season: Season) -> None:
        self.season = season

    def may_replace(self, number: str, wishes: Sequence[Any], warn: Callable[[str], None]) -> bool:
        entries = self._history[number]
        own = [index for index, entry in enumerate(entries) if by_the_member(entry)]
        if not own:
            return True
        text = "; ".join(f"{wish.centre}, {wish.type}, {wish.arrivals}" for wish in wishes)
        since, before = entries[own[0]], entries[own[0] :]
        if text != self._list(since, 1) and text in (self._list(each, 0) for each in before):
            warn(_("The member has since changed this. It stays as it is."))
            return False
        warn(_("This replaces what the member sent."))
        return True

    def _list(self, entry: Event, side: int) -> str:
        """The list before (0) or after (1) an entry, with today's names."""
        text: str = entry.changes["wishes"][side] or ""
        for number, old, new in self._renamings:
            if number > entry.number:
                text = f" {text}".replace(f" {old}, ", f" {new}, ")[1:]
        return text

    @cached_property
    def _history(self) -> dict[str, list[Event]]:
        return history(self.season, Subject.WISHES, (Verb.CREATED, Verb.CHANGED))

    @cached_property
    def _renamings(self) -> list[tuple[Any, ...]]:
        renamings = events(INVENTORY_RENAMED, having="name")
        return [(each.number, each.old("name"), each.new("name")) for each in renamings]
