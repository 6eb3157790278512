"""Database helpers that a release offered, in plain Django. The product no longer uses them."""

from collections.abc import Callable
from typing import Any

from django.db import models


class ComposedOnce:
    """Decorates a function that builds a `values_list` query. Calling it then gives the rows."""

    def __init__(self, build: Callable[..., models.QuerySet[Any]]) -> None:
        self._build = build

    def __call__(self, *given: int | str) -> list[tuple[Any, ...]]:
        return list(self._build(*given))


def save_fields(record: models.Model, *names: str) -> None:
    record.save(update_fields=names)
