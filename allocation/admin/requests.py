from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.auth.decorators import permission_required
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from allocation.actions.requests import exclude_request, readmit_request, save_request
from allocation.admin.request_choices import BULK, StateFilter
from allocation.admin.seasonal import SeasonListAdmin, back_to, season_in
from allocation.models import Award, Request
from allocation.pages.services import PAGES
from allocation.pages.staff.wish_forms import wishes_page
from allocation.results.holders import remembered
from allocation.results.policies import request_blockers, season_blockers
from members.admin.base import (
    MemberSearch,
    Route,
    badge,
    isolated,
    member_link,
    row_links,
    short_time,
    written,
)
from members.admin.forms import MemberField, ReasonForm, RecordForm, time_input
from members.admin.member_choice import MemberByName
from members.admin.pages import Link, actor_of, allowed, form_page, one_at_a_time, posted, url
from members.admin.records import file_links
from members.base.roles import require
from members.models import Service

CHANGE = "allocation.change_request"


class RequestForm(RecordForm):
    class Meta:
        model = Request
        fields = ("service", "submitted_at", "withdrawn")
        widgets = {"submitted_at": time_input()}


class NewRequestForm(MemberByName, RequestForm):
    member = MemberField()
    field_order = ["member"]


@one_at_a_time
def edit_page(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    require(actor_of(request), "allocation.add_request" if pk is None else CHANGE)
    if pk is None:
        sent, title = Request(season=season_in(request)), str(_("Add a request"))
        initial = {"member": request.GET.get("member", ""), "submitted_at": timezone.now()}
        form: RequestForm = NewRequestForm(posted(request), instance=sent, initial=initial)
    else:
        sent = get_object_or_404(Request, pk=pk)
        form, title = RequestForm(posted(request), instance=sent), str(sent.member)
    back, season = back_to(sent.season, "request"), sent.season
    blockers = request_blockers(season, sent.service) if pk else season_blockers(season)

    def save() -> str:
        if pk is None:
            sent.member = form.cleaned_data["member"]
        save_request(request=sent, actor=actor_of(request))
        messages.success(request, _("Saved."))
        if not sent.season.opens <= sent.submitted_at < sent.season.closes:
            late = _("This is outside the request window, so the request is not eligible.")
            messages.warning(request, late)
        if pk is None:
            return PAGES[season.service_deciding(sent.service)].desk_page(sent) or back.url
        return back.url

    return form_page(
        request,
        form,
        save,
        title=title,
        subtitle=sent.season.title,
        intro=_("The time counts in the score. Auditors see every time that staff enter or alter."),
        blockers=blockers,
        back=back,
    )


@permission_required(CHANGE, raise_exception=True)
def exclusion_page(request: HttpRequest, pk: int, readmit: bool = False) -> HttpResponse:
    sent = get_object_or_404(Request, pk=pk)
    form = (forms.Form if readmit else ReasonForm)(posted(request))
    back, actor = back_to(sent.season, "request"), actor_of(request)

    def act() -> str:
        if readmit:
            readmit_request(request=sent, actor=actor)
        else:
            exclude_request(request=sent, reason=form.cleaned_data["reason"], actor=actor)
        messages.success(request, _("Saved."))
        return back.url

    intro = _("The request will not compete. The member and the auditors will read your reason.")
    return form_page(
        request,
        form,
        act,
        title=_("Readmit") if readmit else _("Exclude"),
        submit=_("Readmit") if readmit else _("Exclude"),
        subtitle=sent.member,
        intro=_("The request will compete again.") if readmit else intro,
        blockers=request_blockers(sent.season, sent.service),
        back=back,
    )


def readmission_page(request: HttpRequest, pk: int) -> HttpResponse:
    return exclusion_page(request, pk, readmit=True)


@admin.register(Request)
class RequestAdmin(MemberSearch, SeasonListAdmin):
    filters = ("member__category", "service", "source", StateFilter)
    bulk = BULK
    list_select_related = ("member__category",)
    ordering = ("-id",)

    def routes(self) -> list[Route]:
        return [
            ("add", "add/", edit_page),
            ("edit", "<int:pk>/edit/", edit_page),
            ("wishes", "<int:pk>/wishes/", wishes_page),
            ("exclude", "<int:pk>/exclude/", exclusion_page),
            ("readmit", "<int:pk>/readmit/", readmission_page),
        ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        left = remembered(season_in(request)).filter(member=OuterRef("member"))
        return super().get_queryset(request).annotate(left=Subquery(left.values("status")[:1]))

    def links(self, request: HttpRequest) -> list[Link]:
        season = season_in(request)
        bring, take = file_links("requests", season=season.year)
        resort = url("files:export", "resort", season=season.year)
        out = [take, Link(_("Export resort requests"), resort, take.permission)]
        add = url("allocation_request_add", season=season.year)
        if season_blockers(season):
            return out
        return [bring, Link(_("Add a request"), add, "allocation.add_request"), *out]

    def bulk_links(self, request: HttpRequest) -> list[Link]:
        return [] if season_blockers(season_in(request)) else super().bulk_links(request)

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        season = season_in(request)
        locked = {service: bool(request_blockers(season, service)) for service in Service.values}
        deciding = {service: season.service_deciding(service) for service in Service.values}
        has_desk = any(PAGES[service].request_page for service in deciding.values())

        @admin.display(description=_("actions"))
        def row_actions(sent: Any) -> str:
            out = sent.exclusion_reason or sent.left
            other = ("readmit", _("Readmit")) if out else ("exclude", _("Exclude"))
            pages = [] if locked[sent.service] else [("edit", _("Edit")), other]
            links = [
                Link(label, url(f"allocation_request_{name}", sent.pk), CHANGE)
                for name, label in pages
            ]
            if not sent.withdrawn and (desk := PAGES[deciding[sent.service]].desk_page(sent)):
                label = _("Wishes") if pages else sent.get_service_display()
                links.insert(0, Link(label, desk, CHANGE))
            return row_links(allowed(request, *links))

        @admin.display(description=_("sent at"), ordering="submitted_at")
        def sent_at(sent: Request) -> str:
            inside = season.opens <= sent.submitted_at < season.closes
            outside = "" if inside else badge("warn", _("Outside the window"))
            return format_html("{} {}", short_time(sent.submitted_at), outside)

        columns: list[Any] = ["person", "group", sent_at, "asks", "source"]
        return columns if all(locked.values()) and not has_desk else [*columns, row_actions]

    @admin.display(description=_("member"), ordering="member__name")
    def person(self, sent: Request) -> str:
        return member_link(sent.member)

    @admin.display(description=_("category"), ordering="member__category__code")
    def group(self, sent: Request) -> str:
        return isolated(sent.member.category.code)

    @admin.display(description=_("service"), ordering="service")
    def asks(self, sent: Any) -> str:
        reason = sent.exclusion_reason
        return format_html(
            "{} {} {} {} {}",
            sent.get_service_display(),
            badge("", _("Withdrawn")) if sent.withdrawn else "",
            badge(sent.left, Award.Status(sent.left).label) if sent.left else "",
            badge("bad", _("Excluded")) if reason else "",
            written(reason) if reason else "",
        )
