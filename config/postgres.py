"""What each connection to PostgreSQL sets for itself."""

from typing import Any

from django.conf import settings
from django.db.backends.signals import connection_created
from django.dispatch import receiver

IDLE_SECONDS = 300


@receiver(connection_created)
def limit_waits(connection: Any, **kwargs: object) -> None:
    """A process that freezes or vanishes in a transaction must not hold its locks for ever.

    The limits are set after connecting, since PgBouncer refuses them as start-up parameters.
    A limit that the server, the role or DATABASE_URL already sets is kept.
    """
    if connection.vendor == "postgresql":
        connection.connection.execute(
            "SELECT set_config(name, wait, false) FROM (VALUES"
            " ('lock_timeout', %s), ('idle_in_transaction_session_timeout', %s)"
            ") AS limits (name, wait) WHERE current_setting(name) = '0'",
            (f"{settings.LOCK_WAIT_SECONDS}s", f"{IDLE_SECONDS}s"),
        )


@receiver(connection_created)
def _turn_off_jit(connection: Any, **kwargs: object) -> None:
    """PostgreSQL compiles a query that it expects to be costly. The queries of balances have so
    many subqueries that compiling them takes seconds, far longer than running them.
    """
    if connection.vendor == "postgresql":
        connection.connection.execute("SET jit = off")
