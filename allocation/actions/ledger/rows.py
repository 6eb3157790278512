"""What an import did to some tables, row by row, and putting it back.

It is the ledger's because benefit records are among those rows.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from django.apps import apps
from django.db import connection
from django.db.models import Max, Model, QuerySet

from members.base import bulk_update

CHUNK = 900  # within any SQLite's limit on variables


class Written(NamedTuple):
    """One table's part of an import."""

    label: str
    after_id: int  # the rows that it made have ids above this one
    last_id: int
    changed: list[tuple[int, dict[str, Any]]]  # each id, with its old values
    deleted: list[dict[str, Any]]

    @property
    def model(self) -> Any:
        return apps.get_model(self.label)

    @property
    def made(self) -> QuerySet[Any]:
        rows: QuerySet[Any] = self.model._base_manager.order_by()
        return rows.filter(pk__gt=self.after_id, pk__lte=self.last_id)


class Watch:
    """Notes the rows of `scope`, which must hold all that may change or go."""

    def __init__(self, scope: QuerySet[Any]) -> None:
        self.model = scope.model
        self.names = [field.attname for field in self.model._meta.concrete_fields]
        self.last_id = _last_id(self.model)
        self.before = {row[0]: row for row in scope.order_by().values_list(*self.names)}

    def written(self) -> Written:
        changed, ids = [], sorted(self.before)
        for start in range(0, len(ids), CHUNK):
            rows = self.model._base_manager.filter(pk__in=ids[start : start + CHUNK]).order_by()
            for row in rows.values_list(*self.names):
                if (old := self.before.pop(row[0])) != row:
                    pairs = zip(self.names, old, row, strict=True)
                    changed.append((row[0], {name: was for name, was, now in pairs if was != now}))
        deleted = [dict(zip(self.names, row, strict=True)) for row in self.before.values()]
        label = self.model._meta.label
        return Written(label, self.last_id, _last_id(self.model), changed, deleted)


def to_text(tables: Sequence[Written]) -> str:
    return json.dumps(tables, default=str, separators=(",", ":"))


def from_text(text: str) -> list[Written]:
    return [Written(*table) for table in json.loads(text)]


def dependants(tables: Sequence[Written]) -> Iterator[QuerySet[Any]]:
    """Rows from elsewhere that point to a row which the import made."""
    own = {table.model: table for table in tables}
    for table in tables:
        for relation in table.model._meta.get_fields(include_hidden=True):
            if relation.auto_created and not relation.concrete:
                model = relation.related_model
                rows = model._base_manager.filter(**{f"{relation.field.name}__in": table.made})
                yield rows.exclude(pk__in=own[model].made) if model in own else rows


def put_back(tables: Sequence[Written]) -> None:
    """`tables` has each table before those that point to it."""
    for table in reversed(tables):
        table.made.delete()
    for table in tables:
        model = table.model
        model._base_manager.bulk_create((model(**row) for row in table.deleted), batch_size=500)
        alike = defaultdict(list)
        for pk, old in table.changed:
            alike[tuple(old)].append((*old.values(), pk))
        for names, rows in alike.items():
            fields = [model._meta.get_field(name) for name in (*names, "id")]
            stored = ([_stored(*pair) for pair in zip(fields, row, strict=True)] for row in rows)
            bulk_update.update(model, [field.name for field in fields[:-1]], ("id",), stored)


def _stored(field: Any, value: Any) -> Any:
    return field.get_db_prep_save(field.to_python(value), connection)


def _last_id(model: type[Model]) -> int:
    return model._base_manager.aggregate(last=Max("pk"))["last"] or 0
