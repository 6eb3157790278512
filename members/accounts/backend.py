from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.models import User

from members.base.prepared import RowLookup
from members.base.usernames import is_reserved

_USER_WITH_MEMBER = RowLookup(User, "id", "member")


class AccountBackend(ModelBackend):
    def user_can_authenticate(self, user: Any) -> bool:
        return super().user_can_authenticate(user) and not is_reserved(user.username)

    def get_user(self, user_id: Any) -> User | None:
        """The member comes with the user, which saves each of their pages a query."""
        user = _USER_WITH_MEMBER.find(user_id)
        return user if user and self.user_can_authenticate(user) else None
