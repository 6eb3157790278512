"""Django's sessions in the database, with less work for each page and each sign-in."""

from typing import Any

from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.utils import timezone

from members.base.prepared import RowLookup

_BY_KEY = RowLookup(Session, "session_key")


class SessionStore(db.SessionStore):
    """Sessions are signed with this class's name, so it must stay the same as Django's."""

    _session_key: str | None

    def load(self) -> dict[str, Any]:
        key = self.session_key or ""
        # PostgreSQL refuses a NUL character, which a forged cookie can hold.
        stored = _BY_KEY.find(key) if key.isalnum() else None
        if stored is None or stored.expire_date <= timezone.now():
            self._session_key = None
            return {}
        return self.decode(stored.session_data)

    def cycle_key(self) -> None:
        """A visitor who has no session yet gets one with the response, in a single write."""
        if self.session_key is None:
            self.modified = True
        else:
            super().cycle_key()
