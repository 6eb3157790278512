from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse

from allocation.admin.seasonal import season_in
from allocation.models import Residence
from allocation.pages.staff.stays import arrivals, closing, editing, guide, overview
from members.admin.base import ListAdmin, Route


@admin.register(Residence)
class ResidenceAdmin(ListAdmin):
    def routes(self) -> list[Route]:
        centre = "<season:year>/centre/<int:pk>/"
        return [
            ("add", "<season:year>/add/", editing.grid_page),
            ("copy", "<season:year>/copy/", editing.copy_page),
            ("grid", centre, editing.grid_page),
            ("centre_names", f"{centre}names/", editing.centre_names_page),
            ("type_names", "<season:year>/type/<int:pk>/names/", editing.type_names_page),
            ("guide", f"{centre}guide/", guide.guide_page),
            ("photos", f"{centre}photos/", guide.photos_page),
            ("close", f"{centre}close/", closing.closing_page),
            ("reopen", f"{centre}reopen/", closing.reopening_page),
            ("close_begun", "<season:year>/close-begun/", closing.begun_weeks_page),
            ("excuse", "stay/<int:pk>/excuse/", arrivals.excuse_page),
            ("arrivals", f"{centre}arrivals/", arrivals.arrivals_page),
        ]

    def changelist_view(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        return overview.overview_page(request, season_in(request))
