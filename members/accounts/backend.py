import math
import os
from threading import Semaphore
from typing import Any

from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import User
from django.http import HttpRequest
from django.views.decorators.debug import sensitive_variables

from members.base.prepared import RowLookup
from members.base.usernames import is_reserved

_USER_WITH_MEMBER = RowLookup(User, "id", "member")
_USER_BY_NAME = RowLookup(User, "username")
# Hashes that share a core push each other's memory out of its cache, which slows them all. So a web
# process checks only as many passwords at once as it has cores to itself.
_FREE_CORE = Semaphore(math.ceil((os.cpu_count() or 1) / settings.WEB_CONCURRENCY))


class AccountBackend(ModelBackend):
    @sensitive_variables("password")
    def authenticate(
        self,
        request: HttpRequest | None,
        username: str | None = None,
        password: str | None = None,
        **others: Any,
    ) -> User | None:
        """As Django's own, with a query that is composed once."""
        if username is None or password is None:
            return None
        user = _USER_BY_NAME.find(username)
        with _FREE_CORE:
            if user is None:
                make_password(password)  # The refusal must take as long as for a wrong password.
                return None
            if not user.check_password(password):
                return None
        return user if self.user_can_authenticate(user) else None

    def user_can_authenticate(self, user: Any) -> bool:
        return super().user_can_authenticate(user) and not is_reserved(user.username)

    def get_user(self, user_id: Any) -> User | None:
        """The member comes with the user, which saves each of their pages a query."""
        user = _USER_WITH_MEMBER.find(user_id)
        return user if user and self.user_can_authenticate(user) else None
