"""Changing many rows at once. `bulk_update` builds a CASE for each value, and takes minutes."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

from django.db import connection, models


def update(
    model: type[models.Model],
    names: Sequence[str],
    keys: Sequence[str],
    rows: Iterable[Sequence[Any]],
) -> None:
    """Each row holds plain values for `names`, then for the `keys` that find it."""
    ops = connection.ops
    columns = {field.name: ops.quote_name(str(field.column)) for field in model._meta.fields}
    adapters: dict[type, Any] = {
        date: ops.adapt_datefield_value,
        datetime: ops.adapt_datetimefield_value,
    }
    assign = ", ".join(f"{columns[name]} = %s" for name in names)
    find = " AND ".join(f"{columns[key]} = %s" for key in keys)
    adapted: Any = ([adapters[type(v)](v) if type(v) in adapters else v for v in r] for r in rows)
    with connection.cursor() as cursor:
        table = ops.quote_name(model._meta.db_table)
        cursor.executemany(f"UPDATE {table} SET {assign} WHERE {find}", adapted)
