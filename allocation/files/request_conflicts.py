"""A row about a request that already exists. A file may be older than what is stored, or a second
copy of it, so it cannot void a valid request or undo a later decision."""

from collections import defaultdict
from collections.abc import Callable
from datetime import datetime
from functools import cached_property
from sys import maxsize
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.models import Request, Season
from allocation.results.calendar import years_of
from members.accounts.names import MEMBER_PREFIX
from members.models import Subject, TrailEntry, Verb
from members.numbering import Renumberings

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
        return self._exclusion(old, new, warn)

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
            if "withdrawn" in entry.changes and entry.actor.startswith(MEMBER_PREFIX)
        ]
        return max([old.submitted_at, *own])

    def _former(self, old: Any, name: str) -> list[Any]:
        changes = (entry.changes for entry in self._history[old.member_number])
        return [each[name][0] for each in changes if name in each]

    @cached_property
    def _history(self) -> dict[str, list[TrailEntry]]:
        """By today's member number."""
        entries = list(
            TrailEntry.objects.filter(
                subject=Subject.REQUEST, verb=Verb.CHANGED, season_year__in=years_of(self.season)
            )
        )
        numbers, found = Renumberings(entries[-1].number if entries else maxsize), defaultdict(list)
        for entry in entries:
            found[numbers.carried(entry.member_number, entry.number, maxsize)].append(entry)
        return found
