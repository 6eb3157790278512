"""A director mends a mistake: someone who gave an award up goes to the head of their line."""

from django.utils.translation import gettext as _

from allocation.actions import ledger
from allocation.actions.ledger.awards import award_change
from allocation.actions.services import ACTIONS
from allocation.engine.eligibility import ineligibility
from allocation.models import Award, Decision
from allocation.results import award_life as life
from allocation.results.standing import standing_in, standings_of
from members.base.refusal import Refusal, required_reason
from members.base.roles import Actor
from members.trail.chain import exclusive, record
from members.trail.events import stated
from members.trail.types.awards import PUT_BACK_IN_LINE


def put_back_in_line(*, award: Award, reason: str, actor: Actor) -> Award | None:
    """Nobody loses an award. Returns the member's new one, if something is free for them now."""
    with exclusive():
        life.PUT_BACK.check(award, actor)
        reason, run = required_reason(reason), award.run
        standing = standing_in(standings_of(award.member), award.season.key)
        # A merge or an appeal may have taken away the request that earned this award.
        if standing.award_id != award.pk or ineligibility(standing.entry, run.rules):
            raise Refusal(_("This member's request is no longer eligible."))
        same = Award.objects.filter(pk=award.pk)
        ledger.amend(same, readmitted=True)
        decision = Decision.objects.get(run=run, member=award.member)
        place = ACTIONS[run.service].put_at_head(decision, standing.entry)
        facts = stated(reason=reason, run=run.pk, category=place.category, place=place.place)
        record(actor, award_change(award, PUT_BACK_IN_LINE, facts))
        given = (new for new in ledger.fill(run, actor) if new.member_id == award.member_id)
        return next(given, None)
