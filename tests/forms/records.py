"""All that the site has stored, to compare before and after a form is sent."""

import re
from contextlib import contextmanager
from functools import cache
from zlib import crc32

from django.contrib.sessions.models import Session
from django.db import connection, transaction

from members.register.foundation import forget_foundation

# These tables only count attempts, or serve a page that is open.
_PASSING = (
    "django_session",
    "members_tally",
    "members_submission",
    "members_keptfile",
    "members_claim",
)
_NEVER_WRITTEN = ("django_migrations", "django_content_type", "auth_permission", "auth_group_perm")
# Salts, and what is worked out from them, differ between two runs of the same step.
_RANDOM = re.compile(r"[0-9a-f]{16,}|md5\$\w+\$|\b\w{32}\b|(?<=otp_static_statictoken ).*")


def _text(value, table):
    """What the worker made is encrypted, and so differs each time, as does a run's duration."""
    if isinstance(value, float) and table == "allocation_run":
        return "a duration"
    if not isinstance(value, bytes | memoryview):
        return str(value)
    return "a result" if table.startswith("members_result") else f"a file {crc32(value)}"


@cache
def _tables():
    names = connection.introspection.django_table_names()
    return [name for name in names if not name.startswith(_PASSING + _NEVER_WRITTEN)]


def _rows_by_table():
    """PostgreSQL is asked for all the tables at once, since each exchange with it takes time."""
    queries = {table: f"SELECT * FROM {table}" for table in _tables()}
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            return {table: cursor.execute(query).fetchall() for table, query in queries.items()}
        cursor.execute("; ".join(queries.values()))
        found = {}
        for table in queries:
            found[table] = cursor.fetchall()
            cursor.nextset()
        return found


@cache
def _session_lines(data):
    kept = Session(session_data=data).get_decoded()
    kept.pop("kept_for_opening", None)  # Reading one's page renews the session, and is no act.
    return {f"session {name} {value}" for name, value in kept.items()}


def stored():
    """One line for each row, and for each thing that a signed-in browser keeps in its session."""
    lines = set()
    for table, rows in _rows_by_table().items():
        for row in rows:
            lines.add(" ".join([table, *(_text(value, table) for value in row)]))
    for data in Session.objects.values_list("session_data", flat=True):
        lines |= _session_lines(data)
    return lines


def changes_since(before):
    """The rows that came and went, without their random parts."""
    now = stored()
    lines = [f"+ {line}" for line in now - before] + [f"- {line}" for line in before - now]
    return sorted(_RANDOM.sub("…", line) for line in lines)


@contextmanager
def undone():
    """Whatever happens inside is taken back, so that the same step then gives the same rows."""
    sequences = _sequences()
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
    forget_foundation()
    if sequences:
        with connection.cursor() as cursor:
            calls = ", ".join(["setval(%s, %s, %s)"] * len(sequences))
            cursor.execute(f"SELECT {calls}", [value for each in sequences for value in each])


def _sequences():
    """PostgreSQL does not take back the ids that it gave out."""
    if connection.vendor != "postgresql":
        return []
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT sequencename, COALESCE(last_value, 1), last_value IS NOT NULL FROM pg_sequences"
        )
        return cursor.fetchall()
