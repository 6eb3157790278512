"""Dates and times are compared as text. SQLite stores that text, and parsing it is slow."""

from typing import Any

from django.db.models import Func, TextField

ENDINGS = {"birth_date": "", "employment_date": "", "submitted_at": "+00:00"}


class _Unparsed(Func):
    template, output_field = "%(expressions)s", TextField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        return self.as_sql(compiler, connection, template="%(expressions)s || '%(ending)s'")


def column(name: str) -> str | Func:
    """A column for `values_list`. PostgreSQL still gives a date or a time, so apply `str` to it."""
    return _Unparsed(name, ending=ENDINGS[name]) if name in ENDINGS else name
