"""Other rules tried on a season's requests. Nothing is stored."""

from dataclasses import replace
from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from allocation.engine import Inputs, Refused
from allocation.engine.field import draw_up
from allocation.engine.forecast import forecast
from allocation.models import Season
from allocation.pages.staff.whatif.forms import TrialForm
from allocation.pages.staff.whatif.moves import moves
from allocation.pages.staff.whatif.sweep import sweep
from allocation.results.differences import differences
from allocation.results.inputs import engine_refusals, frozen_inputs, snapshot
from members.admin.pages import Link, address
from members.models import Service
from members.refusal import Refusal


def frame(request: HttpRequest, season: Season, service: str) -> dict[str, Any]:
    others = {
        Service.SUBSIDY: Link(_("Try the subsidies"), address("whatif:season", season.year)),
        Service.RESORT: Link(_("Try the stays"), address("whatif:stays", season.year)),
    }
    return admin.site.each_context(request) | {
        "title": season.title,
        "season": season,
        "back": Link(_("Seasons"), address("allocation_season_changelist")),
        "links": [others[Service(each)] for each in season.services() if each != service],
    }


def page(request: HttpRequest, year: int) -> HttpResponse:
    season = get_object_or_404(Season, year=year)
    published = season.published_run()
    inputs = frozen_inputs(published) if published else snapshot(season).inputs
    form = TrialForm(request.GET, inputs.rules, len(inputs.entries))
    context = frame(request, season, Service.SUBSIDY) | {"published": published, "form": form}
    if form.is_valid():
        try:
            context |= _outcome(request, inputs, form)
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    return render(request, "whatif/trial.html", context)


def _outcome(request: HttpRequest, inputs: Inputs, form: TrialForm) -> dict[str, Any]:
    rules = form.tried_rules()
    with engine_refusals():
        tried = draw_up(replace(inputs, rules=rules))
    outcome: dict[str, Any] = {"sweep": sweep(tried, form.sizes())}
    if rules == inputs.rules:
        return outcome
    try:
        before = forecast(draw_up(inputs))
    except Refused:
        # Trying more seats is just what one does when the pins do not fit.
        before, outcome["unworkable"] = [], True
    outcome["changes"] = list(differences(Inputs(inputs.rules, ()), Inputs(rules, ())))
    return outcome | moves(request, dict(rules.shares), before, forecast(tried))
