"""Making several members active, or not, at once."""

from collections.abc import Collection

from members.actions.naming import naming
from members.base.roles import Actor, require
from members.models import Member
from members.register.ledger import ledger
from members.trail.chain import exclusive, record
from members.trail.types.register import MEMBER_CHANGED


def set_active(*, members: Collection[Member], active: bool, actor: Actor) -> int:
    """All of them or none. Returns how many changed."""
    require(actor, "members.change_member")
    with exclusive():
        changing = Member.objects.filter(pk__in=[m.pk for m in members]).exclude(active=active)
        changes = {"active": (not active, active)}
        for member in changing.order_by("pk"):
            with naming(member):
                record(actor, MEMBER_CHANGED(changes, member=member))
        count = changing.update(active=active)
        # Once, at the end: a free subsidy goes to the best of them, not to the first ticked.
        ledger().settle(actor)
    return count
