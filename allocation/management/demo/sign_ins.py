"""The demo's accounts. Their passwords are drawn at the first start and kept beside its data."""

import json
from pathlib import Path

from django.contrib.auth.models import Group, User
from django.db import transaction
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from allocation.models import Decision, Outcome
from members.models import Member
from members.roles import Role

STAFF = {Role.CLERK: "/admin/", Role.DIRECTOR: "/admin/", Role.AUDITOR: "/audit/"}


def sign_ins(kept: Path) -> list[tuple[str, ...]]:
    """Role, page, sign-in and password of each account."""
    if not (kept.exists() and User.objects.exists()):
        with transaction.atomic():
            accounts = {role.value: _staff(role) for role in STAFF}
            accounts |= {o.value: _member(o) for o in (Outcome.SELECTED, Outcome.WAITING)}
        kept.write_text(json.dumps(accounts))
    accounts = json.loads(kept.read_text())
    pages = [(role.value, str(role.label), page) for role, page in STAFF.items()]
    pages += [("selected", _("Selected member"), "/me/"), ("waiting", _("Waiting member"), "/me/")]
    return [(label, page, *accounts[key]) for key, label, page in pages]


def _account(username: str, role: Role) -> tuple[User, str]:
    password = get_random_string(12, "abcdefghjkmnpqrstuvwxyz23456789")
    user, _created = User.objects.get_or_create(username=username, is_staff=role in STAFF)
    user.set_password(password)
    user.save()
    user.groups.add(Group.objects.get(name=role))
    return user, password


def _staff(role: Role) -> tuple[str, str]:
    user, password = _account(f"demo-{role}", role)
    return user.username, password


def _member(outcome: Outcome) -> tuple[str, str]:
    """Someone near the cut-off of 2023, who is still free to apply in the open season."""
    decisions = Decision.objects.filter(run__season__year=2023, category="C3", outcome=outcome)
    free = decisions.exclude(member__requests__season__year__gt=2023)
    number = free.order_by("rank" if outcome == Outcome.WAITING else "-rank")[2].member_number
    user, password = _account(f"member:{number}", Role.MEMBER)
    Member.objects.filter(member_number=number).update(user=user)
    return number, password
