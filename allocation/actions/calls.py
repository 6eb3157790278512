"""Staff tell a member, by phone or at the desk, what no e-mail could."""

from collections.abc import Collection

from django.utils.translation import gettext as _

from allocation.actions.offers import Way, accept_award, note_reached
from allocation.models import Call
from allocation.results.award_life import CLERKS
from allocation.results.holders import open_offers
from members.actions.naming import naming
from members.base.refusal import Refusal
from members.base.roles import Actor, require
from members.trail.chain import exclusive, record
from members.trail.types.awards import MEMBER_TOLD


def record_calls(*, calls: Collection[Call], accepted: bool = False, actor: Actor) -> int:
    """All of them or none. An open offer starts its days, or is accepted if `accepted` says so."""
    require(actor, CLERKS)
    with exclusive():
        for call in calls:
            with naming(call.member):
                _record_call(call, accepted, actor)
    return len(calls)


def _record_call(call: Call, accepted: bool, actor: Actor) -> None:
    # Later news replaces the row, so what staff have just read out would be out of date.
    deleted, _by_model = Call.objects.filter(pk=call.pk).delete()
    if not deleted:
        raise Refusal(_("This member's news has changed, or they have been told. Look again."))
    record(actor, MEMBER_TOLD(member=call.member, season=call.season))
    offer = open_offers().filter(season=call.season, member=call.member).first()
    if offer is None:
        if accepted:
            raise Refusal(_("This offer no longer waits for an answer."))
    elif accepted:
        accept_award(award=offer, actor=actor)
    else:
        note_reached(award=offer, way=Way.CALL, actor=actor)
