"""The admin's list, without its ways of writing: every change goes through an action."""

from collections.abc import Callable, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any, ClassVar

from django.contrib import admin
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import URLPattern, path
from django.utils.formats import date_format, number_format
from django.utils.html import format_html, format_html_join
from django.utils.timezone import localtime
from django.utils.translation import gettext_lazy as _

from members.admin.bulk import Bulk, bulk_page
from members.admin.pages import Link, allowed, url
from members.admin.paging import KeysFirst
from members.admin.search import found_by
from members.models import Member

Route = tuple[str, str, Callable[..., HttpResponseBase]]  # name, path, view


class ListAdmin(admin.ModelAdmin):
    """Each view in `routes` checks its own permission. `change` is a record's own page."""

    actions = None
    paginator: ClassVar[type] = KeysFirst
    list_per_page = 50
    list_max_show_all = 0
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER
    preserve_filters = False
    empty_value_display = "–"
    bulk: Sequence[Bulk] = ()

    def routes(self) -> list[Route]:
        return []

    def get_urls(self) -> list[URLPattern]:
        prefix = f"{self.opts.app_label}_{self.opts.model_name}"
        routes: list[Route] = [("changelist", "", self.changelist_view), *self.routes()]
        if self.bulk:
            routes.append(("bulk", "bulk/<slug:name>/", self.bulk_view))
        return [
            path(route, self.admin_site.admin_view(view), name=f"{prefix}_{name}")
            for name, route, view in routes
        ]

    def changelist_view(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        try:
            response = super().changelist_view(request, extra_context)
        except OverflowError:  # a filter names an id that no database could hold
            raise Http404 from None
        if (context := getattr(response, "context_data", None)) and "cl" in context:
            context["links"] = allowed(request, *self.links(request))
            context["cl"].bulk = allowed(request, *self.bulk_links(request))
            context.update(self.list_context(request))
        return response

    def get_sortable_by(self, request: HttpRequest) -> Any:
        """Every column that declares an ordering. Django would compare the columns with a second
        `get_list_display`, and so leave out those that are made afresh for each request."""
        return None

    def bulk_view(self, request: HttpRequest, name: str) -> HttpResponse:
        return bulk_page(self, request, name)

    def bulk_links(self, request: HttpRequest) -> list[Link]:
        name, query = f"{self.opts.app_label}_{self.opts.model_name}_bulk", request.GET.urlencode()
        return [Link(b.label, f"{url(name, b.name)}?{query}", b.permission) for b in self.bulk]

    def links(self, request: HttpRequest) -> list[Link]:
        return []

    def list_context(self, request: HttpRequest) -> dict[str, Any]:
        return {}


class MemberSearch(admin.ModelAdmin):
    """Search by a member's name, number or phone. `search_fields` has the search key's path."""

    search_fields = ("member__search_key",)
    search_help_text = _("Name, member number or phone")

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        return queryset.filter(found_by(search_term, self.search_fields[0])), False


def isolated(text: object) -> str:
    return format_html("<bdi>{}</bdi>", text)


def written(text: str) -> str:
    """Someone's own words, with their line breaks and their direction."""
    return format_html('<span class="written">{}</span>', text)


def amount(value: Decimal | None) -> str | None:
    return None if value is None else number_format(value, 2, force_grouping=True)


def short_time(moment: datetime) -> str:
    return isolated(date_format(localtime(moment), "SHORT_DATETIME_FORMAT"))


def badge(look: str, label: object) -> str:
    return format_html('<span class="badge {}">{}</span>', look, label)


def member_link(member: Member) -> str:
    return format_html(
        '<a href="{}"><bdi>{}</bdi></a> <bdi class="muted nowrap">{}</bdi>',
        url("members_member_change", member.pk),
        member.local_name,
        member.member_number,
    )


def row_links(links: Sequence[Link]) -> str:
    return format_html_join(" ", '<a href="{}">{}</a>', ((x.url, x.label) for x in links))
