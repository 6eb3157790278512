"""Celery's broker where there is no Redis: kombu's SQLAlchemy transport, on a file of its own."""

from typing import Any

from kombu.transport import sqlalchemy


class Channel(sqlalchemy.Channel):
    def _get(self, queue: str, timeout: float | None = None) -> Any:
        """kombu keeps delivered messages for ever, and every heartbeat sends some more."""
        message = super()._get(queue)
        try:
            self.session.query(self.message_cls).filter_by(visible=False).delete()
        finally:
            self.session.commit()
        return message

    def close(self) -> None:
        """kombu would hold this connection of its pool until the garbage collector runs."""
        super().close()
        if self._session is not None:
            self._session.close()


class Transport(sqlalchemy.Transport):
    Channel = Channel
    polling_interval = 0.1  # as an option, it would be passed to SQLAlchemy, which refuses it
