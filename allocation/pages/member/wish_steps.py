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
from allocation.results.stays.wishes import options_for, week_options, wishes_of
from members.accounts.numbers import plain
from members.admin.pages import actor_of, number_in
from members.base.refusal import Refusal


class PartyForm(forms.Form):
    party = forms.IntegerField(
        label=_("How many people will stay, children included?"),
        min_value=1,
        max_value=100,
        required=False,
        # A number input drops Arabic digits without a word.
        widget=forms.TextInput({"inputmode": "numeric", "autocomplete": "off"}),
    )


def wish_steps(request: HttpRequest, sent: Request, frame: dict[str, Any]) -> HttpResponse:
    """`frame` has the template to extend and the address to leave by."""
    context = frame | {"sent": sent, "here": request.path}
    if "residence" in request.GET:
        return _weeks(request, sent, context)
    if "add" in request.GET:
        return render(request, "portal/wish_add.html", context | {"options": options_for(sent)})
    return _list(request, sent, context)


def _list(request: HttpRequest, sent: Request, context: dict[str, Any]) -> HttpResponse:
    data, actor = request.POST, actor_of(request)
    typed = {"party": plain(data["party"])} if "party" in data else None
    form = PartyForm(typed, initial={"party": sent.party})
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
                wishes.remove_wish(request=sent, key=data["remove"], actor=actor)
            else:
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
    return render(request, "portal/wishes.html", context)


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
            wishes.save_wish(request=sent, choice=choice, replaces=key, actor=actor_of(request))
        except Refusal as refusal:
            context["errors"] = refusal.messages
        else:
            return _saved(request)
    elif key and not wish:
        return redirect(request.path)
    context |= {"residence": residence, "options": week_options(sent, residence, ticked)}
    return render(request, "portal/wish_weeks.html", context)


def _dates(texts: list[str]) -> list[date]:
    try:
        return [date.fromisoformat(text) for text in texts]
    except ValueError as error:
        raise Refusal(_("Tick at least one week.")) from error


def _saved(request: HttpRequest) -> HttpResponse:
    messages.success(request, _("Saved."))
    return redirect(request.path)
