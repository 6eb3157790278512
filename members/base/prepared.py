"""For a query that PostgreSQL takes longer to plan than to answer."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection


@contextmanager
def planned_once() -> Iterator[None]:
    """The connection keeps the plans of the queries made inside."""
    # That setting marks transaction pooling, where the next statement may reach another session.
    pooled = connection.settings_dict.get("DISABLE_SERVER_SIDE_CURSORS")
    if connection.vendor != "postgresql" or pooled:
        yield
        return
    from psycopg import Cursor  # slow to load, and SQLite has no use for it

    connection.ensure_connection()
    driver = connection.connection
    usual = driver.cursor_factory, driver.prepare_threshold
    driver.cursor_factory, driver.prepare_threshold = Cursor, 0  # Django's cursor never prepares
    try:
        yield
    finally:
        driver.cursor_factory, driver.prepare_threshold = usual
