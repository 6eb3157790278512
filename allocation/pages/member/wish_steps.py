"""The steps of wishing, at one address: the list, a residence, its weeks. Staff use them too."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from allocation.actions.stays import wishes
from allocation.engine.stays import MOST_WISHES
from allocation.files.stays.wish_lists import Choice
from allocation.models import Request
from allocation.results.stays.demand import quietest_weeks
from allocation.results.stays.wishes import (
    options_for,
    week_options,
    weeks_like_last_wish,
    wishes_of,
)
from members.admin.number_fields import WholeNumberField
from members.admin.pages import actor_of, number_in
from members.base.refusal import Refusal
from members.models import Service


class PartyForm(forms.Form):
    party = WholeNumberField(
        label=_("How many people will stay, children included?"),
        min_value=1,
        max_value=100,
        required=False,
    )


def wish_steps(request: HttpRequest, sent: Request, frame: dict[str, Any]) -> HttpResponse:
    """`frame` has the template to extend and the address to leave by."""
    context = frame | {"sent": sent, "here": request.path}
    if "residence" in request.GET:
        return _weeks(request, sent, context)
    if "add" in request.GET:
        context |= {
            "options": options_for(sent),
            "quietest": quietest_weeks(sent),
            "has_subsidies": Service.SUBSIDY in sent.season.services(),
        }
        return render(request, "portal/wish_add.html", context)
    return _list(request, sent, context)


def _list(request: HttpRequest, sent: Request, context: dict[str, Any]) -> HttpResponse:
    data, actor = request.POST, actor_of(request)
    form = PartyForm(data if "party" in data else None, initial={"party": sent.party})
    if form.is_valid():
        try:
            wishes.set_party(request=sent, party=form.cleaned_data["party"], actor=actor)
        except Refusal as refusal:
            form.add_error("party", refusal.messages)
        else:
            return _saved(request) if sent.wishes.exists() else redirect(f"{request.path}?add")
    elif "remove" in data or "prefer" in data:
        try:
            if "remove" in data:
                _remove(request, sent, data["remove"])
                return redirect(request.path)
            key, _space, over = data["prefer"].partition(" ")
            wishes.prefer_wish(request=sent, key=key, over=over, actor=actor)
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect(request.path)
        return _saved(request)
    found = wishes_of(sent)
    keys = ["", *found, ""]
    rows = [
        {"wish": wish, "key": key, "above": keys[at], "below": keys[at + 2]}
        for at, (key, wish) in enumerate(found.items())
    ]
    context |= {"form": form, "rows": rows, "full": len(rows) >= MOST_WISHES}
    context["removed"] = request.session.pop(f"removed wish {sent.pk}", None)
    return render(request, "portal/wishes.html", context)


def _remove(request: HttpRequest, sent: Request, key: str) -> None:
    """The next page gets what it needs to offer the wish back, at the same place."""
    found = wishes_of(sent)
    wishes.remove_wish(request=sent, key=key, actor=actor_of(request))
    if wish := found.get(key):
        request.session[f"removed wish {sent.pk}"] = {
            "name": str(wish.residence),
            "query": f"residence={wish.residence_id}&position={list(found).index(key)}",
            "weeks": [day.isoformat() for day in wish.dates],
        }


def _weeks(request: HttpRequest, sent: Request, context: dict[str, Any]) -> HttpResponse:
    residence = sent.season.residences.filter(pk=number_in(request, "residence")).first()
    if residence is None:
        messages.error(request, _("This residence is not offered this season."))
        return redirect(request.path)
    key = request.GET.get("wish", "")
    ticked = wish.dates if (wish := wishes_of(sent).get(key)) else []
    if request.method == "POST":
        try:
            ticked = _dates(request.POST.getlist("week"))
            choice = Choice(residence.pk, frozenset(ticked))
            position = number_in(request, "position") if "position" in request.GET else None
            actor = actor_of(request)
            wishes.save_wish(
                request=sent, choice=choice, replaces=key, position=position, actor=actor
            )
        except Refusal as refusal:
            context["errors"] = refusal.messages
        else:
            return _saved(request, "?add" if "another" in request.POST else "")
    elif key and not wish:
        return redirect(request.path)
    elif "week" in request.GET:
        chosen = residence.weeks.filter(pk=number_in(request, "week"))
        ticked = [week.arrival for week in chosen]
    elif not wish:
        ticked = weeks_like_last_wish(sent, residence)
        context["from_last_wish"] = bool(ticked)
    context["may_add"] = not wish and sent.wishes.count() + 1 < MOST_WISHES
    context |= {"residence": residence, "options": week_options(sent, residence, ticked)}
    return render(request, "portal/wish_weeks.html", context)


def _dates(texts: list[str]) -> list[date]:
    try:
        return [date.fromisoformat(text) for text in texts]
    except ValueError as error:
        raise Refusal(_("Tick at least one week.")) from error


def _saved(request: HttpRequest, query: str = "") -> HttpResponse:
    messages.success(request, _("Saved."))
    return redirect(request.path + query)
