from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.models import User

from members.base.usernames import is_reserved


class AccountBackend(ModelBackend):
    def user_can_authenticate(self, user: Any) -> bool:
        return super().user_can_authenticate(user) and not is_reserved(user.username)

    def get_user(self, user_id: Any) -> User | None:
        """The member comes with the user, which saves each of their pages a query."""
        try:
            user = User.objects.select_related("member").get(pk=user_id)
        except User.DoesNotExist:
            return None
        return user if self.user_can_authenticate(user) else None
