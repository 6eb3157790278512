from typing import Any

from django.core.paginator import Page, Paginator


class KeysFirst(Paginator):
    """Finds a page's keys, then its rows: sorting whole rows with their joins is slow."""

    def page(self, number: int | str) -> Page:
        page: Any = super().page(number)
        rows: Any = self.object_list
        page.object_list = rows.filter(pk__in=list(page.object_list.values_list("pk", flat=True)))
        return page
