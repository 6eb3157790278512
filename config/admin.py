from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import URLPattern, URLResolver, include, path

from allocation.pages.staff.home import home
from members.accounts.sign_in import sign_out, staff_sign_in
from members.jobs.queue import worker_is_running


class ConsoleSite(admin.AdminSite):
    def get_urls(self) -> list[URLResolver | URLPattern]:
        return [
            path("", self.admin_view(home), name="index"),
            path("login/", staff_sign_in, name="login"),
            path("logout/", sign_out, name="logout"),
            *(
                path(f"{model._meta.app_label}/{model._meta.model_name}/", include(pages.urls))
                for model, pages in self._registry.items()
            ),
        ]

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        return {"no_worker": not worker_is_running()}
