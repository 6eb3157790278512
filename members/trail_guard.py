"""Triggers that make the database itself refuse to change or delete a trail entry."""

from django.db import connections

TABLE = "members_trailentry"
EVENTS = ("UPDATE", "DELETE")
MESSAGE = "the audit trail is append-only"


def install_guard(using: str = "default", **kwargs: object) -> None:
    connection = connections[using]
    if TABLE not in connection.introspection.table_names():
        return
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
        for event in EVENTS:
            cursor.execute(
                f"{create} trail_no_{event} BEFORE {event} ON {TABLE} FOR EACH ROW {body}"
            )


def remove_guard(using: str = "default") -> None:
    """For emptying a database. The next `migrate` puts the triggers back."""
    connection = connections[using]
    on_table = f" ON {TABLE}" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for event in EVENTS:
            cursor.execute(f"DROP TRIGGER IF EXISTS trail_no_{event}{on_table}")
