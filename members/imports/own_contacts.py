"""A contact or bank account that a member set, against a file that does not know of it yet."""

from functools import cached_property
from sys import maxsize
from typing import Any

from django.utils.translation import gettext as _

from members.base.rib import marked
from members.base.usernames import MEMBER_PREFIX
from members.spreadsheets.cleaning import KEEP, Cleaner, Mark
from members.trail.numbering import Renumberings
from members.trail.reader import events
from members.trail.types.register import MEMBER_EDITS


class OwnContacts:
    def __init__(self, cleaner: Cleaner) -> None:
        self.cleaner = cleaner
        self.names = [name for name in ("email", "phone", "rib") if name in cleaner.table.cells]

    def resolve(self, row: int, old: Any, new: Any) -> Any:
        """A blank or a former value gives way. Any other is news, and staff are told."""
        for name in self.names:
            stored, given = getattr(old, name), getattr(new, name)
            if given == stored or isinstance(given, Mark):
                continue
            if name == "rib":  # as the trail has it
                stored, given = marked(stored) or "", marked(given) or ""
            changes = self._changes.get((old.member_number, name), [])
            if not changes or changes[0][1] != stored:
                continue
            if not given or any(given.lower() == before.lower() for before, _after in changes):
                message = _("The member has since changed this to %(value)s. That stays.")
                new = new._replace(**{name: KEEP})
            else:
                message = _("This replaces %(value)s, which the member gave.")
            self.cleaner.warn(message, row, name, value=stored.split(" #")[0] or "–")
        return new

    @cached_property
    def _changes(self) -> dict[tuple[str, str], list[Any]]:
        """The latest first, by today's member number and by field."""
        entries = list(events(*MEMBER_EDITS, actor__startswith=MEMBER_PREFIX, newest_first=True))
        numbers = Renumberings(entries[-1].number if entries else maxsize)
        found: dict[tuple[str, str], list[Any]] = {}
        for entry in entries:
            number = numbers.carried(entry.member_number, entry.number, maxsize)
            for name, values in entry.changes.items():
                found.setdefault((number, name), []).append([value or "" for value in values])
        return found
