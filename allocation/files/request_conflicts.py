"""A row about a request that already exists. A file may be older than what is stored, or a second
copy of it, so it cannot void a valid request or undo a later decision."""

from collections.abc import Callable
from datetime import datetime
from functools import cached_property
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.files.history import by_the_member, history
from allocation.models import Request, Season
from members.models import Subject, Verb
from members.trail.reader import Event

Warn = Callable[[str, str], None]  # a message and a column


class Conflicts:
    def __init__(self, season: Season) -> None:
        self.season = season

    def resolve(self, old: Any, new: Any, source: str, warn: Warn) -> Any:
        """What to store, with a warning wherever that is not what the file says."""
        if (new.service, new.submitted_at) != (old.service, old.submitted_at):
            if cause := self._why_it_stays(old, new, source):
                warn(cause, "submitted_at")
                kept = {name: getattr(old, name) for name in ("service", "submitted_at")}
                new = new._replace(withdrawn=old.withdrawn, **kept)
            elif old.withdrawn and not new.withdrawn:
                warn(_("This is a new request, in place of a withdrawn one."), "submitted_at")
        elif old.withdrawn and not new.withdrawn:
            warn(_("This request was withdrawn, and stays so. Edit it to undo that."), "withdrawn")
            new = new._replace(withdrawn=True)
        elif new.withdrawn and not old.withdrawn and True in self._former(old, "withdrawn"):
            warn(_("This withdrawal has since been undone. The request stays."), "withdrawn")
            new = new._replace(withdrawn=False)
        return self._exclusion(old, self._party(old, new, warn), warn)

    def _party(self, old: Any, new: Any, warn: Warn) -> Any:
        own = filter(
            by_the_member, self._history[old.member_number] if new.party != old.party else ()
        )
        if any(entry.changes.get("party", [0])[0] == new.party for entry in own):
            warn(_("The member has since changed this. It stays as it is."), "party")
            return new._replace(party=old.party)
        return new

    def _why_it_stays(self, old: Any, new: Any, source: str) -> str:
        former = map(datetime.fromisoformat, self._former(old, "submitted_at"))
        if source != Request.Source.IMPORT and new.submitted_at in former:
            return _("The request has changed since this version of it. It stays as it is.")
        if old.withdrawn:
            if timezone.localdate(new.submitted_at) < timezone.localdate(self._withdrawal(old)):
                return _("This was sent before the request was withdrawn. It stays withdrawn.")
        elif self._in_window(old) and not self._in_window(new):
            return _("This is outside the window, so the member's valid request stays as it is.")
        elif self._in_window(old) and source == Request.Source.MEMBER:
            if new.service == old.service and new.submitted_at > old.submitted_at:
                return _("The member sent the same request earlier. The earlier time stays.")
            if new.service != old.service and new.submitted_at < old.submitted_at:
                return _("The member chose the other service later. That choice stays.")
        return ""

    def _exclusion(self, old: Any, new: Any, warn: Warn) -> Any:
        if new.exclusion_reason == old.exclusion_reason:
            return new
        if not new.exclusion_reason:
            message = _("This request is excluded, and stays so. Readmit it to undo that.")
        elif new.exclusion_reason in self._former(old, "exclusion_reason"):
            message = _("This exclusion has since been lifted or changed. It is not brought back.")
        else:
            return new
        warn(message, "exclusion_reason")
        return new._replace(exclusion_reason=old.exclusion_reason)

    def _in_window(self, request: Any) -> bool:
        return bool(self.season.opens <= request.submitted_at < self.season.closes)

    def _withdrawal(self, old: Any) -> datetime:
        """When the member withdrew online. Staff may have typed a withdrawal long after."""
        own = [
            entry.at
            for entry in self._history[old.member_number]
            if "withdrawn" in entry.changes and by_the_member(entry)
        ]
        return max([old.submitted_at, *own])

    def _former(self, old: Any, name: str) -> list[Any]:
        changes = (entry.changes for entry in self._history[old.member_number])
        return [each[name][0] for each in changes if name in each]

    @cached_property
    def _history(self) -> dict[str, list[Event]]:
        return history(self.season, Subject.REQUEST, (Verb.CHANGED,))
