"""The work list's lines about members who wait for staff."""

from collections.abc import Iterator

from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from allocation.models import Appeal, Season
from allocation.pages.staff.work.matter import Matter, counted
from allocation.results.award_life import CLERKS, DIRECTORS
from allocation.results.calls import to_call
from allocation.results.holds import awaiting_staff
from members.admin.pages import url
from members.base.roles import Actor, may


def appeals(season: Season, actor: Actor) -> Iterator[Matter]:
    if may(actor, "allocation.change_appeal"):
        status = Appeal.Status.OPEN
        queue = url(
            "allocation_appeal_changelist", status__exact=status, season__id__exact=season.pk
        )
        unanswered = season.appeals.filter(status=status)
        yield counted(_("Appeals to answer"), queue, season, unanswered, "created_at")


def decisions(season: Season, actor: Actor) -> Iterator[Matter]:
    """A hold is worked out and has no date of its own, so it is dated by its award."""
    if may(actor, DIRECTORS):
        listed = url("allocation_award_changelist", season=season.year, attention="yes")
        waiting = season.awards.filter(awaiting_staff())
        since = Coalesce("give_up_asked_at", "created_at")
        yield counted(_("Awards that wait for a decision"), listed, season, waiting, since)


def calls(season: Season, actor: Actor) -> Iterator[Matter]:
    if may(actor, CLERKS):
        listed = url("allocation_call_changelist", season=season.year)
        yield counted(_("Members to call"), listed, season, to_call(season), "since")
