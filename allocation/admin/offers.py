"""The offers that await an answer, with those not yet reached first."""

from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.auth.decorators import permission_required
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from allocation.actions.offers import Way, accept_award, note_reached
from allocation.admin.seasonal import season_in
from allocation.models import Award, Offer
from allocation.pages.staff.money.frame import MoneyList, to_list
from allocation.results import award_life as life
from allocation.results.holders import open_offers
from members.admin.base import Route, badge, row_links, short_time
from members.admin.pages import Link, actor_of, form_page, posted, url
from members.register.phones import shown_phone


class AnswerForm(forms.Form):
    answer = forms.ChoiceField(
        label=_("What happened"),
        choices=(
            ("reached", _("I spoke to the member, who will answer later")),
            ("accepted", _("The member accepts")),
        ),
        help_text=_("If the member declines, go back and record that the award is given up."),
    )


@permission_required(life.ACCEPT.permission, raise_exception=True)
def answer_page(request: HttpRequest, pk: int) -> HttpResponse:
    award, form = get_object_or_404(Award, pk=pk), AnswerForm(posted(request))
    back, actor = to_list(award.season, "offer"), actor_of(request)

    def note() -> str:
        if form.cleaned_data["answer"] == "accepted":
            accept_award(award=award, actor=actor)
        else:
            note_reached(award=award, way=Way.CALL, actor=actor)
        messages.success(request, _("Saved."))
        return back.url

    return form_page(
        request,
        form,
        note,
        title=_("Record a call or an answer"),
        subtitle=award.member,
        intro=_("The days to accept run from when the member is first reached."),
        blockers=life.REACH.blockers(life.Situation(award), actor),
        back=back,
    )


def _last_minute(end: datetime) -> str:
    """An offer that ends at midnight shows its last day, and not the day after."""
    return short_time(end - timedelta(minutes=1))


class ReachedFilter(admin.SimpleListFilter):
    title, parameter_name = _("reached"), "reached"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("no", _("No")), ("yes", _("Yes"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        asked = self.value()
        return queryset.filter(reached_at__isnull=asked == "no") if asked else queryset


@admin.register(Offer)
class OfferAdmin(MoneyList):
    filters = (ReachedFilter,)
    list_select_related = ("member",)

    def has_view_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return request.user.has_perm("allocation.view_award")

    def routes(self) -> list[Route]:
        return [("answer", "<int:pk>/answer/", answer_page)]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return open_offers().filter(season=season_in(request))

    def get_ordering(self, request: HttpRequest) -> list[Any]:
        return [F("answer_by").asc(nulls_first=True), "pk"]

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        @admin.display(description=_("actions"))
        def row_actions(award: Award) -> str:
            situation, actor = life.Situation(award), actor_of(request)
            links = []
            if life.REACH.is_open(situation, actor):
                links.append(Link(_("Call or answer"), url("allocation_offer_answer", award.pk)))
            if life.way_to_give_up(situation, actor).is_open(situation, actor):
                links.append(Link(_("Give up"), url("allocation_award_give_up", award.pk)))
            return row_links(links)

        return ["person", "phone", "state", row_actions]

    @admin.display(description=_("phone"), ordering="member__phone")
    def phone(self, award: Award) -> str | None:
        link = '<a class="nowrap" dir="ltr" href="tel:{}">{}</a>'
        number = award.member.phone
        return format_html(link, number, shown_phone(number)) if number else None

    @admin.display(description=_("answer by"), ordering="answer_by")
    def state(self, award: Award) -> str:
        if award.answer_by is None:
            unreached = badge("warn", _("Not reached yet"))
            if award.latest_answer:
                return format_html("{} {}", unreached, _last_minute(award.latest_answer))
            return unreached
        return _last_minute(award.answer_by)
