from typing import Any

from django.core.paginator import Page, Paginator
from django.utils.functional import cached_property


class KeysFirst(Paginator):
    """Finds a page's keys, then its rows: sorting whole rows with their joins is slow."""

    def page(self, number: int | str) -> Page:
        page: Any = super().page(number)
        rows: Any = self.object_list
        page.object_list = rows.filter(pk__in=list(page.object_list.values_list("pk", flat=True)))
        return page


class OnePass(Paginator):
    """For a list whose filter is slow: the keys that are read to count it also give the page."""

    @cached_property
    def keys(self) -> list[int]:
        rows: Any = self.object_list
        return list(rows.values_list("pk", flat=True))

    @cached_property
    def count(self) -> int:
        return len(self.keys)

    def page(self, number: int | str) -> Page:
        rows: Any = self.object_list
        keys = Paginator(self.keys, self.per_page).page(number)
        return Page(rows.filter(pk__in=keys.object_list), keys.number, self)
