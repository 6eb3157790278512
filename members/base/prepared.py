"""For queries that take longer to compose, or to plan, than to answer."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, Generic, TypeVar

from django.db import connection, models

_M = TypeVar("_M", bound=models.Model)


class RowLookup(Generic[_M]):
    """Finds a row by a unique field. Its SQL is composed once, and not for each request.

    `joined` names one-to-one relations whose rows come in the same query.
    """

    def __init__(self, model: type[_M], field: str, *joined: str) -> None:
        self._model = model
        self._field: Any = model._meta.get_field(field)
        self._relations: list[Any] = [model._meta.get_field(name) for name in joined]

    @cached_property
    def _compiled(self) -> tuple[str, Any]:
        """The SQL, and the functions that turn the driver's values into the fields' types."""
        names = _column_names(self._model)
        for relation in self._relations:
            names += [f"{relation.name}__{name}" for name in _column_names(relation.related_model)]
        rows = self._model._base_manager.filter(**{self._field.name: "1"})  # any value will do
        compiler = rows.order_by().values_list(*names).query.get_compiler(connection.alias)
        sql, _sample = compiler.as_sql()
        return sql, compiler.get_converters([column[0] for column in compiler.select])

    def find(self, value: object) -> _M | None:
        sql, converters = self._compiled
        with connection.cursor() as cursor:
            cursor.execute(sql, [self._field.get_db_prep_value(value, connection)])
            found = cursor.fetchall()
        if not found:
            return None
        values = list(found[0])
        for position, (functions, expression) in converters.items():
            for convert in functions:
                values[position] = convert(values[position], expression, connection)
        cells = iter(values)
        row: _M = _instance(self._model, cells)
        for relation in self._relations:
            related = _instance(relation.related_model, cells)
            relation.set_cached_value(row, related)
            if related is not None:
                relation.remote_field.set_cached_value(related, row)
        return row


def _column_names(model: type[models.Model]) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields]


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
