"""Who may act for a member: the member, staff with the permission, and the desk of their office.

A desk has no permission of Django's, so whatever does not ask this module refuses it.
"""

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from members.base.roles import Actor, Role, may
from members.models import Desk, Member
from members.register.offices import known_offices, office_key
from members.trail.own_record import require_not_own


def is_desk(actor: Actor) -> bool:
    """The answer is kept on the user, as Django keeps permissions, since lists ask for each row."""
    if actor is None or not (actor.is_staff and actor.is_active) or actor.is_superuser:
        return False
    if "_is_desk" not in vars(actor):
        vars(actor)["_is_desk"] = actor.groups.filter(name=Role.DESK).exists()
    return bool(vars(actor)["_is_desk"])


def served_by(actor: Actor) -> QuerySet[Member]:
    """The members of a desk's office today. Anyone else, and a desk with no office, has none."""
    if not is_desk(actor):
        return Member.objects.none()
    # An import can respell an office, and its desk must not lose its members then.
    own = {office_key(desk.office) for desk in Desk.objects.filter(user=actor).exclude(office="")}
    spellings = [office for office in known_offices() if office_key(office) in own]
    return Member.objects.filter(office__in=spellings)


def desk_offices() -> dict[str, str]:
    """The office of each active desk, by its user name."""
    desks = Desk.objects.filter(user__is_active=True).order_by("user__username")
    return dict(desks.values_list("user__username", "office"))


def desks_without_members() -> list[str]:
    """The user names of active desks whose office no member has, as after it was renamed."""
    offices = desk_offices()
    known = set(map(office_key, known_offices())) if offices else set()
    return [name for name, office in offices.items() if office_key(office) not in known]


def may_act_for(actor: Actor, member: Member, permission: str) -> bool:
    """`permission` is what staff need to do the same for any member."""
    if actor is not None and member.user_id == actor.pk:
        return True
    return may(actor, permission) or served_by(actor).filter(pk=member.pk).exists()


def require_acting_for(actor: Actor, member: Member, permission: str) -> None:
    if not may_act_for(actor, member, permission):
        raise PermissionDenied
    if is_desk(actor):
        require_not_own(actor, member.member_number)
