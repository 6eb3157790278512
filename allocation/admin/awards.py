from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _

from allocation.actions.awards import GIVE_UP, REVOKE
from allocation.admin.seasonal import CategoryCodeFilter, SeasonListAdmin, season_in
from allocation.admin.waiting import line_links
from allocation.models import Award
from allocation.pages.heat_map import week_in_a_table
from allocation.pages.staff import award_forms
from allocation.pages.staff.season_changes import addition_link
from allocation.results.holders import awaiting_staff, has_another_benefit, on_hold
from members.admin.base import MemberSearch, Route, badge, member_link, row_links, written
from members.admin.pages import Link, allowed, url
from members.models import Service


class AttentionFilter(admin.SimpleListFilter):
    title, parameter_name = _("waits for a decision"), "attention"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        waiting = model_admin.get_queryset(request).filter(awaiting_staff())
        return [("yes", _("Yes"))] if self.value() or waiting.exists() else []

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(awaiting_staff()) if self.value() else queryset


class ServiceFilter(admin.SimpleListFilter):
    title, parameter_name = _("service"), "service"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return list(Service.choices)

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(run__service=self.value()) if self.value() else queryset


def _hold_causes(award: Any) -> str:
    """From the row alone: a page can be full of them after a complete import."""
    causes = (
        (_("The membership is not active"), not (award.member.active or award.despite_inactive)),
        (_("A service was already received this year"), award.twice and not award.despite_benefit),
    )
    return "; ".join(str(cause) for cause, holds in causes if holds)


def _row_links(award: Any) -> list[Link]:
    def link(label: object, name: str, permission: str) -> Link:
        return Link(label, url(f"allocation_award_{name}", award.pk), permission)

    if award.status != Award.Status.HELD:
        return []
    links = [link(_("Give up"), "give_up", GIVE_UP), link(_("Revoke"), "revoke", REVOKE)]
    if award.give_up_asked_at:
        links.append(link(_("Keep the award"), "keep", REVOKE))
    if award.on_hold:
        links.append(link(_("Release"), "release", REVOKE))
    return links


@admin.register(Award)
class AwardAdmin(MemberSearch, SeasonListAdmin):
    filters = (CategoryCodeFilter, "status", AttentionFilter)
    list_select_related = ("member", "week__residence__centre", "week__residence__type")
    ordering = ("-run_id", "subsidy_number", "id")

    def routes(self) -> list[Route]:
        return [
            ("give_up", "<int:pk>/give-up/", award_forms.ending_page),
            ("revoke", "<int:pk>/revoke/", award_forms.revocation_page),
            ("release", "<int:pk>/release/", award_forms.release_page),
            ("keep", "<int:pk>/keep/", award_forms.dismissal_page),
        ]

    def get_list_filter(self, request: HttpRequest) -> list[Any]:
        both = len(season_in(request).services()) > 1
        return [*super().get_list_filter(request), *([ServiceFilter] if both else [])]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return (
            super().get_queryset(request).annotate(on_hold=on_hold(), twice=has_another_benefit())
        )

    def links(self, request: HttpRequest) -> list[Link]:
        season = season_in(request)
        href = url("files:export", "payments", season=season.year)
        payments = Link(_("Export"), href, "members.export_member")
        subsidies = [payments, *addition_link(season)] if season.published_run() else []
        return [*line_links(season), *subsidies]

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        @admin.display(description=_("actions"))
        def row_actions(award: Award) -> str:
            return row_links(allowed(request, *_row_links(award)))

        if season_in(request).has_stays():
            return ["number", "person", "category", "stay", "price", "state", row_actions]
        return ["number", "person", "category", "state", row_actions]

    @admin.display(description=_("number"), ordering="subsidy_number")
    def number(self, award: Award) -> int:
        return award.subsidy_number

    @admin.display(description=_("Stay"), ordering="week__arrival")
    def stay(self, award: Award) -> str:
        return week_in_a_table(award.week)

    @admin.display(description=_("member"), ordering="member__name")
    def person(self, award: Award) -> str:
        return member_link(award.member)

    @admin.display(description=_("status"), ordering="status")
    def state(self, award: Any) -> str:
        parts = [] if award.on_hold else [badge(award.status, award.get_status_display())]
        if award.promoted and award.week_id and award.wish is None:
            parts.append(badge("", _("Booked")))
        elif award.promoted:
            parts.append(badge("", _("Moved up")))
        if award.on_hold:
            parts += [badge("warn", _("On hold")), written(_hold_causes(award))]
        if award.give_up_asked_at:
            parts.append(badge("warn", _("Asked to give it up")))
        if award.end_reason:
            parts.append(written(award.end_reason))
        return format_html_join(" ", "{}", ((part,) for part in parts))
