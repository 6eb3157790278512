"""For queries that take longer to compose, or to plan, than to answer."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, Generic, TypeVar

from django.db import connection, models

_M = TypeVar("_M", bound=models.Model)


class RowLookup(Generic[_M]):
    """Finds records by a unique field, with SQL that Django composes once.

    `joined` names one-to-one relations whose records come in the same query. Use this only for the
    look-ups that every member makes as they sign in and apply, where it saves a tenth of the visit
    (see docs/performance.md).
    """

    def __init__(self, model: type[_M], field: str, *joined: str) -> None:
        self._model, self._field = model, field
        self._relations: list[Any] = [model._meta.get_field(name) for name in joined]
        self._composed = cache(self._compose)

    def _compose(self, count: int) -> tuple[str, Any]:
        """The SQL that looks up `count` values, and the converters of its columns."""
        names = list(_column_names(self._model))
        for relation in self._relations:
            names += [f"{relation.name}__{name}" for name in _column_names(relation.related_model)]
        # The numbers only make the placeholders, which each call fills with its own values.
        rows = self._model._base_manager.filter(**{f"{self._field}__in": range(count)})
        compiler = rows.order_by().values_list(*names).query.get_compiler(connection.alias)
        sql, _numbers = compiler.as_sql()
        return sql, compiler.get_converters([column[0] for column in compiler.select])

    def find(self, value: int | str) -> _M | None:
        return next(iter(self.find_all(value)), None)

    def find_all(self, *values: int | str) -> list[_M]:
        sql, converters = self._composed(len(values))
        with connection.cursor() as cursor:
            cursor.execute(sql, values)
            return [self._record(iter(_converted(row, converters))) for row in cursor.fetchall()]

    def _record(self, cells: Iterator[Any]) -> _M:
        record: _M = _instance(self._model, cells)
        for relation in self._relations:
            related = _instance(relation.related_model, cells)
            relation.set_cached_value(record, related)
            if related is not None:
                relation.remote_field.set_cached_value(related, record)
        return record


def _converted(row: Sequence[Any], converters: Any) -> tuple[Any, ...]:
    """From the driver's values to the fields' types."""
    values = list(row)
    for position, (functions, expression) in converters.items():
        for convert in functions:
            values[position] = convert(values[position], expression, connection)
    return tuple(values)


@cache
def _column_names(model: type[models.Model]) -> tuple[str, ...]:
    return tuple(field.attname for field in model._meta.concrete_fields)


def _instance(model: type[models.Model], cells: Iterator[Any]) -> Any:
    """Takes the model's columns from `cells`. An outer join that found nothing gives None."""
    names = _column_names(model)
    instance = model.from_db(connection.alias, names, [next(cells) for _name in names])
    return None if instance.pk is None else instance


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
