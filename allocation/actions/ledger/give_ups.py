"""A give-up that waits for a director. The member's latest word stands."""

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from allocation.actions.ledger.awards import amend, award_change
from allocation.models import Award, Run
from members.base.roles import Actor
from members.trail.chain import record
from members.trail.types.awards import GIVE_UP_ASKED


def note_give_up(award: Award, asked: bool, actor: Actor) -> None:
    """Record that the holder asks to give the award up, or no longer does."""
    asked_at = timezone.now() if asked else None
    amend(Award.objects.filter(pk=award.pk), give_up_asked_at=asked_at)
    record(actor, award_change(award, GIVE_UP_ASKED, {"give_up_asked": (not asked, asked)}))


def carry_give_ups(run: Run, given: QuerySet[Award]) -> None:
    """A give-up that a retraction left unanswered waits on the member's next award.

    `given` are the awards that the run has just handed out. Call this once the publication is
    sealed, since a bundle tells only what follows its seal.
    """
    retracted = run.season.runs.filter(service=run.service, status=Run.Status.RETRACTED)
    unanswered = Award.objects.filter(
        run__in=retracted, status=Award.Status.RETRACTED, give_up_asked_at__isnull=False
    )
    # An award that came in between has taken the give-up over, or was booked by the member.
    in_between = run.season.awards.filter(member=OuterRef("member"), pk__gt=OuterRef("pk"))
    in_between = in_between.exclude(run=run, status=Award.Status.HELD)
    members = list(unanswered.filter(~Exists(in_between)).values_list("member", flat=True))
    # A stay that has moved to a better wish is not a new award.
    for award in given.filter(member__in=members, moves=0, give_up_asked_at=None).order_by("pk"):
        note_give_up(award, True, None)
