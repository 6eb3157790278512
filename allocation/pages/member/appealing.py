"""Telling the directorate that a fact is wrong, and following the answer."""

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from allocation.actions.appeals import appeal_blockers, send_appeal
from allocation.models import Run, Season
from allocation.pages.member.appeal_forms import AppealForm
from allocation.results.facts import (
    Fact,
    category_labels,
    contestable,
    entry_in_force,
    in_words,
    published_decision,
    value_of,
)
from allocation.results.standing import standings_of
from members.accounts.guards import member_required
from members.admin.pages import actor_of, posted
from members.models import Member
from members.refusal import Refusal


@member_required
def appeal(request: HttpRequest, member: Member, year: int, fact: str = "") -> HttpResponse:
    """Without a fact, the list to choose one from."""
    season = get_object_or_404(Season, year=year)
    if fact and fact not in Fact.values:
        raise Http404
    if blockers := appeal_blockers(season, member):
        messages.warning(request, blockers[0])
        return redirect("portal:season", year)
    decision, labels = published_decision(season, member), category_labels()
    entry = entry_in_force(season, member, decision)
    recorded = {
        each: in_words(each, value_of(entry, each, year), labels)
        for each in contestable(season, member, entry, decision)
    }
    context = {"year": str(year), "published": decision is not None}
    context["of_stay"] = decision is not None and decision.run.of_stays
    if fact not in recorded:
        return render(request, "portal/appeal_choose.html", context | {"facts": recorded.items()})
    form = AppealForm(posted(request), fact)
    if form.is_valid():
        try:
            send_appeal(
                season=season,
                member=member,
                fact=fact,
                value=form.claimed,
                message=form.cleaned_data["message"],
                actor=actor_of(request),
            )
        except Refusal as refusal:
            form.add_error(None, forms.ValidationError(refusal.messages))
        else:
            messages.success(request, _("It is sent. The answer will appear here."))
            return redirect("portal:appeals")
    context |= {"form": form, "fact": Fact(fact), "recorded": recorded[Fact(fact)]}
    return render(request, "portal/appeal.html", context)


@require_safe
@member_required
def appeals(request: HttpRequest, member: Member) -> HttpResponse:
    labels, standings = category_labels(), standings_of(member)
    rows = [
        {
            "appeal": each,
            "recorded": in_words(each.fact, each.recorded_value, labels),
            "claimed": in_words(each.fact, each.claimed_value, labels),
            # A place in the line of a run that was taken back means nothing any more.
            "place": each.run and each.run.status == Run.Status.PUBLISHED and each.place_after,
        }
        for each in member.appeals.select_related("season", "run").order_by("-pk")
    ]
    open_to = [s for s in standings if s.may_appeal(standings)]
    return render(request, "portal/appeals.html", {"rows": rows, "open_to": open_to})
