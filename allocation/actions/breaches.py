from django.utils.translation import gettext as _

from allocation.models import Explained
from allocation.results.breaches import unexplained
from members.models import Subject, Verb
from members.refusal import Refusal, required_reason
from members.roles import Actor, actor_name, require
from members.trail import Change, difference, exclusive, record


def explain_breach(*, key: str, reason: str, actor: Actor) -> None:
    """Put on record why a case stays as it is. It leaves the home page, but not the list."""
    require(actor, "allocation.publish_season")
    reason = required_reason(reason)
    with exclusive():
        breach = next((each for each in unexplained() if each.key == key), None)
        if breach is None:
            raise Refusal(_("This case has been put right or explained already."))
        Explained.objects.create(key=key, reason=reason, author=actor_name(actor))
        number = breach.member.member_number if breach.member else ""
        changes = difference({}, {"reason": reason})
        record(actor, Change(Subject.SEASON, Verb.EXPLAINED, key, number, breach.year, changes))
