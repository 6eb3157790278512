import math
import os
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any

from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.hashers import make_password, verify_password
from django.contrib.auth.models import User
from django.http import HttpRequest
from django.utils import timezone
from django.views.decorators.debug import sensitive_variables

from members.base.prepared import RowLookup, save_fields
from members.base.usernames import is_reserved

_USER_WITH_MEMBER = RowLookup(User, "id", "member")
_USER_BY_NAME = RowLookup(User, "username")


@cache
def _hashing_threads(process_id: int) -> ThreadPoolExecutor:
    """One thread for each core that this web process has to itself.

    Hashes that share a core push each other's memory out of its cache, which slows them all. A
    thread that does nothing else also finds its memory where it left it. Threads do not survive a
    fork, so each process id has its own.
    """
    cores = math.ceil((os.cpu_count() or 1) / settings.WEB_CONCURRENCY)
    return ThreadPoolExecutor(cores, "hashing")


class AccountBackend(ModelBackend):
    @sensitive_variables("password")
    def authenticate(
        self,
        request: HttpRequest | None,
        username: str | None = None,
        password: str | None = None,
        **others: Any,
    ) -> User | None:
        """As Django's own, with a query that is composed once and threads for the hash."""
        if username is None or password is None:
            return None
        user = _USER_BY_NAME.find(username)
        threads = _hashing_threads(os.getpid())
        if user is None:
            # The refusal must take as long as for a wrong password.
            threads.submit(make_password, password).result()
            return None
        is_correct, is_outdated = threads.submit(verify_password, password, user.password).result()
        if not is_correct:
            return None
        if is_outdated:
            user.password = make_password(password)
            user.save(update_fields=["password"])
        return user if self.user_can_authenticate(user) else None

    def user_can_authenticate(self, user: Any) -> bool:
        return super().user_can_authenticate(user) and not is_reserved(user.username)

    def get_user(self, user_id: Any) -> User | None:
        """The member comes with the user, which saves each of their pages a query."""
        user = _USER_WITH_MEMBER.find(user_id)
        return user if user and self.user_can_authenticate(user) else None


def note_sign_in(user: User, **signal: Any) -> None:
    user.last_login = timezone.now()
    save_fields(user, "last_login")
