"""Putting on the trail the staff accounts that no page made, so that the records check knows them.

These are signal handlers, because `createsuperuser` and set-up scripts pass through no action.
Only an account's first role is noted. Any later change outside `save_staff` is a difference.
"""

from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from members.base.usernames import MEMBER_PREFIX
from members.trail.chain import difference, record
from members.trail.events import stated
from members.trail.staff import powers_of, recorded_powers, stored_powers
from members.trail.types.accounts import STAFF_CHANGED, STAFF_CREATED

# Accounts that exist when this migration is applied are from a release that did not check roles.
_SINCE = "two_people"


def note_new_administrator(instance: User, created: bool, **kwargs: object) -> None:
    if created and instance.is_superuser:
        _note_if_unknown(instance)


def note_first_role(instance: Any, action: str, reverse: bool, **kwargs: Any) -> None:
    if action == "post_add":
        for user in User.objects.filter(pk__in=kwargs["pk_set"]) if reverse else [instance]:
            _note_if_unknown(user)


def note_roles_after_upgrade(plan: Any = (), **kwargs: object) -> None:
    if not any(each.name.endswith(_SINCE) and not backwards for each, backwards in plan or ()):
        return
    with transaction.atomic():
        recorded, stored = recorded_powers(), stored_powers()
        for name in sorted(recorded | stored):
            if changes := difference(recorded.get(name, {}), stored.get(name, {})):
                type_ = STAFF_CHANGED if name in recorded else STAFF_CREATED
                record(None, type_(changes, key=name))


def _note_if_unknown(user: User) -> None:
    if not user.username.startswith(MEMBER_PREFIX) and user.username not in recorded_powers():
        with transaction.atomic():
            record(None, STAFF_CREATED(stated(**powers_of(user)), key=user.username))
