"""Writing many rows without building a model instance for each, which costs most of the time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, date, datetime
from typing import Any

from django.db import connection, models


def insert(model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Insert rows of plain values. No default is applied, and a foreign key takes an id."""
    by_name = {key: f for f in model._meta.concrete_fields for key in (f.name, f.attname)}
    fields = [by_name[name] for name in names]
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(quote(str(f.column)) for f in fields)})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            # `rows` must not query the database while COPY holds the connection.
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
            return
        adapters = [(i, adapt) for i, f in enumerate(fields) if (adapt := _sqlite_adapter(f))]

        def adapted(row: Sequence[Any]) -> list[Any]:
            values = list(row)
            for i, adapt in adapters:
                if values[i] is not None:
                    values[i] = adapt(values[i])
            return values

        marks = ", ".join(["%s"] * len(fields))
        stream: Any = map(adapted, rows)
        cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", stream)


@contextmanager
def room_for_indexes() -> Iterator[None]:
    """Rows out of an index's order make SQLite write its pages again once its cache is full."""
    if connection.vendor != "sqlite":
        yield
        return
    with connection.cursor() as cursor:
        (usual,) = cursor.execute("PRAGMA cache_size").fetchone()
        cursor.execute(f"PRAGMA cache_size={4 * usual}")
    try:
        yield
    finally:
        connection.connection.execute(f"PRAGMA cache_size={usual}")  # in a broken transaction too


def _sqlite_adapter(field: models.Field) -> Callable[[Any], str] | None:
    if isinstance(field, models.DateTimeField):
        return _naive_utc
    return date.isoformat if isinstance(field, models.DateField) else None


def _naive_utc(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(" ")[:-6]
