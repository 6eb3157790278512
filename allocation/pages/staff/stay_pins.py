"""Pinning a member to a week: first the week, then whom that displaces."""

from collections import defaultdict
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from allocation.actions.pins import add_stay_pin
from allocation.models import Season, Week
from allocation.pages.heat_map import week_in_words
from allocation.results.pins import stay_pin_blockers
from allocation.results.policies import edit_blockers
from allocation.results.stays.inputs import weeks_of
from allocation.tasks.pins import stay_pin_effect
from members.admin.forms import ReasonForm
from members.admin.pages import Link, actor_of, form_page, number_in, page, posted, url
from members.base.refusal import Refusal
from members.jobs.asking import part
from members.models import Member, Service


def pin_page(request: HttpRequest, season: Season, member: Member) -> HttpResponse:
    context: dict[str, Any] = {"title": _("Pin a member"), "subtitle": member}
    if "week" not in request.GET:
        return page(
            request,
            "pin_week",
            back=_to_pins(season),
            year=season.key,
            member=member,
            weeks=forms.Select(choices=_choices(season, member)).render(
                "week", None, {"id": "week"}
            ),
            **context,
        )
    week = get_object_or_404(Week, pk=number_in(request, "week"), residence__season=season)

    def pin() -> str:
        add_stay_pin(week=week, member=member, actor=actor_of(request), **form.cleaned_data)
        messages.success(request, _("The pin is saved. It counts from the next run."))
        return _to_pins(season).url

    form = ReasonForm(posted(request))
    back = Link(_("Back"), url("allocation_pin_add", season=season.key, member=member.pk))
    context |= {"submit": _("Pin this member"), "back": back, "week": week}
    if not form.is_valid():
        context |= _effect(request, season, week, member)
    elif blockers := edit_blockers(season, Service.RESORT) or stay_pin_blockers(week, member):
        context["blockers"] = blockers
    return form_page(request, form, pin, "pin", **context)


def _choices(season: Season, member: Member) -> list[tuple[str, list[tuple[int, str]]]]:
    """The weeks that the member ticked come first."""
    wishes = season.requests.get(member=member).wishes.select_related(
        "residence__centre", "residence__type"
    )
    ticked = {
        (wish.residence.centre.name, wish.residence.type.name, day)
        for wish in wishes
        for day in wish.dates
    }
    groups = defaultdict(list)
    for week in sorted(weeks_of(season), key=lambda week: week.key not in ticked):
        group = _("Ticked by this member") if week.key in ticked else week.centre
        groups[group].append((week.id, week_in_words(week)))
    return list(groups.items())


def _effect(request: HttpRequest, season: Season, week: Week, member: Member) -> dict[str, Any]:
    if blockers := edit_blockers(season, Service.RESORT) or stay_pin_blockers(week, member):
        return {"blockers": blockers}
    effect = part(stay_pin_effect, actor_of(request), season=season, week=week, member=member)
    try:
        losses = effect.value or ()
    except Refusal as refusal:
        return {"part": effect, "blockers": refusal.messages}
    numbers = [loss.entry.member_number for loss in losses]
    members = Member.objects.in_bulk(numbers, field_name="member_number")
    named = [(members.get(loss.entry.member_number), loss) for loss in losses]
    return {"part": effect, "losses": named}


def _to_pins(season: Season) -> Link:
    return Link(_("Back"), url("allocation_pin_changelist", season=season.key))
