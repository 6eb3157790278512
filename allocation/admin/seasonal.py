"""Lists that show one season at a time, under that season's tabs."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.utils.translation import gettext_lazy as _

from allocation.models import Season
from members.admin.base import ListAdmin
from members.admin.pages import Link, address, number_in
from members.models import Category


def season_in(request: HttpRequest) -> Season:
    """The one that the address names, or else the latest."""
    seasons = Season.objects.all()
    if "season" in request.GET:
        seasons = seasons.filter(year=number_in(request, "season"))
    if season := seasons.first():
        return season
    raise Http404


def back_to(season: Season, tab: str = "") -> Link:
    if tab:
        return Link(_("Back"), address(f"allocation_{tab}_changelist", season=season.year))
    return Link(season.title, address("allocation_season_change", season.pk))


class HiddenFilter(admin.SimpleListFilter):
    """Keeps a parameter in the list's links. The list applies it by itself."""

    title, template = "", "admin/no_filter.html"
    parameter_name = "season"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("", "")]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset


class CategoryCodeFilter(admin.SimpleListFilter):
    """For records that froze their category as a code."""

    title, parameter_name = _("category"), "category"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(category.code, str(category)) for category in Category.objects.all()]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        code = self.value()
        return queryset.filter(category=code) if code else queryset


class SeasonListAdmin(ListAdmin):
    list_display_links = None
    filters: tuple[Any, ...] = ()

    def get_list_filter(self, request: HttpRequest) -> list[Any]:
        return [HiddenFilter, *self.filters]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).filter(season=season_in(request))

    def list_context(self, request: HttpRequest) -> dict[str, Any]:
        season = season_in(request)
        back = Link(_("Seasons"), address("allocation_season_changelist"))
        return {"season": season, "heading": season.title, "back": back}
