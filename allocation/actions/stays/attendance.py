"""Whether a family came. A no-show counts as a benefit unless a director excuses it."""

from allocation.actions import ledger
from allocation.actions.ledger.awards import award_change
from allocation.actions.ledger.money import Settlement
from allocation.models import Award
from allocation.results import award_life as life
from members.base.refusal import required_reason
from members.base.roles import Actor
from members.trail.chain import exclusive, record
from members.trail.types.awards import ATTENDANCE_NOTED


def note_attendance(*, award: Award, came: bool, actor: Actor) -> None:
    """It can be corrected for as long as the stay is held."""
    with exclusive():
        life.NOTE_ATTENDANCE.check(award, actor)
        _note(award, Award.Attendance.CAME if came else Award.Attendance.NO_SHOW, actor)


def excuse_absence(*, award: Award, reason: str, actor: Actor) -> None:
    """The stay then ends as given up: the member keeps their years waited, and owes no price."""
    with exclusive():
        life.EXCUSE.check(award, actor)
        reason = required_reason(reason)
        _note(award, Award.Attendance.EXCUSED, actor)
        ledger.end(award, Award.Status.GIVEN_UP, reason, actor, Settlement.OWED)
        ledger.settle(actor)


def _note(award: Award, attendance: str, actor: Actor) -> None:
    if award.attendance != attendance:
        changes = {"attendance": (award.attendance or None, str(attendance))}
        ledger.amend(Award.objects.filter(pk=award.pk), attendance=attendance)
        record(actor, award_change(award, ATTENDANCE_NOTED, changes))
        award.refresh_from_db()
