"""The last id that each table gave out. A deleted row's id may still be named elsewhere."""

import re
from collections.abc import Mapping

from django.db import connection
from django.db.models import AutoField, Model

from members.base.usernames import MEMBER_PREFIX

FILE = "sequences.json"
Tables = Mapping[str, type[Model]]


def last_ids(tables: Tables) -> dict[str, int]:
    found = {}
    with connection.cursor() as cursor:
        for name, model in tables.items():
            if not isinstance(model._meta.pk, AutoField):
                continue
            if connection.vendor == "postgresql":
                query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, 'id'))"
            else:
                query = "SELECT MAX(seq) FROM sqlite_sequence WHERE name = %s"
            cursor.execute(query, [name])
            found[name] = cursor.fetchone()[0] or 0
    return found


def named_ids(tables: Tables) -> dict[str, int]:
    """For a backup without that file: the ids that accounts and jobs still name."""
    names = tables["auth_user"]._base_manager.values_list("username", flat=True)
    members = (re.match(rf"{MEMBER_PREFIX}#(\d+)", name) for name in names)
    found = {"members_member": max((int(each[1]) for each in members if each), default=0)}
    for table, kind in (("members_upload", "read_file"), ("allocation_season", "allocate")):
        keys = tables["members_job"]._base_manager.filter(kind=kind).values_list("key", flat=True)
        found[table] = max((int(key.split()[0]) for key in keys), default=0)
    return found


def skip_past(tables: Tables, used: Mapping[str, int]) -> None:
    with connection.cursor() as cursor:
        for name, last in last_ids(tables).items():
            if (wanted := int(used.get(name, 0))) <= last:
                continue
            if connection.vendor == "postgresql":
                query = "SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)"
                cursor.execute(query, [name, wanted])
            else:
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [name])
                cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [name, wanted])
