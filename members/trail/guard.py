"""Triggers that make the database itself refuse to change or delete a trail entry.

They guard the table of every model that says `append_only = True`.
"""

from collections.abc import Iterator

from django.apps import apps
from django.db import connections

TABLE = "members_trailentry"
EVENTS = ("UPDATE", "DELETE")
MESSAGE = "the audit trail is append-only"


def _triggers(using: str) -> Iterator[tuple[str, str, str]]:
    """The name, event and table of each."""
    existing = connections[using].introspection.table_names()
    for model in apps.get_models():
        if getattr(model, "append_only", False) and (table := model._meta.db_table) in existing:
            for event in EVENTS:
                yield f"{'trail' if table == TABLE else table}_no_{event}", event, table


def install_guard(using: str = "default", **kwargs: object) -> None:
    connection = connections[using]
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "CREATE OR REPLACE FUNCTION trail_guard() RETURNS trigger LANGUAGE plpgsql AS "
                f"$$ BEGIN RAISE EXCEPTION '{MESSAGE}' USING ERRCODE = '23000'; END $$"
            )
            create, body = "CREATE OR REPLACE TRIGGER", "EXECUTE FUNCTION trail_guard()"
        else:
            create = "CREATE TRIGGER IF NOT EXISTS"
            body = f"BEGIN SELECT RAISE(ABORT, '{MESSAGE}'); END"
        for name, event, table in _triggers(using):
            cursor.execute(f"{create} {name} BEFORE {event} ON {table} FOR EACH ROW {body}")


def remove_guard(using: str = "default") -> None:
    """For emptying a database, and for an erasure. The next `migrate` puts the triggers back."""
    connection = connections[using]
    with connection.cursor() as cursor:
        for name, _event, table in _triggers(using):
            on_table = f" ON {table}" if connection.vendor == "postgresql" else ""
            cursor.execute(f"DROP TRIGGER IF EXISTS {name}{on_table}")
