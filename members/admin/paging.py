from typing import Any

from django.core.paginator import Page, Paginator


class KeysFirst(Paginator):
    """Finds a page's keys, then its rows: sorting whole rows with their joins is slow."""

    def page(self, number: int | str) -> Page:
        page: Any = super().page(number)
        rows: Any = self.object_list
        page.object_list = rows.filter(pk__in=list(page.object_list.values_list("pk", flat=True)))
        return page


class OnePass(Paginator):
    """For a list whose filter is slow: the keys that are read to count it also give the page."""

    def __init__(self, rows: Any, *args: Any, **options: Any) -> None:
        super().__init__(list(rows.values_list("pk", flat=True)), *args, **options)
        self.rows = rows

    def page(self, number: int | str) -> Page:
        page: Any = super().page(number)
        page.object_list = self.rows.filter(pk__in=page.object_list)
        return page
