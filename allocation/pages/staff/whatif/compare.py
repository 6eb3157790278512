"""Two stored runs side by side."""

from typing import Any

from django.contrib import admin
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from allocation.models import Run
from allocation.pages.heat_map import week_in_words
from allocation.pages.staff.whatif.forms import CompareForm
from allocation.pages.staff.whatif.moves import PAGE, moves, other_wishes
from allocation.results.services import READINGS


def page(request: HttpRequest) -> HttpResponse:
    chosen = request.GET if {"a", "b"} <= request.GET.keys() else None
    form = CompareForm(chosen, initial=request.GET.dict(), label_suffix="")
    context = admin.site.each_context(request) | {"title": _("Compare two runs"), "form": form}
    if form.is_valid():
        context |= _comparison(request, form.cleaned_data["a"], form.cleaned_data["b"])
    return render(request, "whatif/compare.html", context)


def _comparison(request: HttpRequest, first: Run, second: Run) -> dict[str, Any]:
    before, after = (
        [d.entry for d in run.decisions.filter(subsidy_number__isnull=False).order_by("position")]
        for run in (first, second)
    )
    reading = READINGS[first.service]
    changes = Paginator(list(reading.differences(*map(reading.frozen, (first, second)))), PAGE)
    codes = dict.fromkeys(line.code for line in (*first.ledger, *second.ledger))
    context = moves(request, codes, before, after)
    if first.of_stays:
        context |= other_wishes(request, _wishes(first), _wishes(second))
    return context | {
        "first": first,
        "second": second,
        "changes": changes.get_page(request.GET.get("inputs")),
    }


def _wishes(run: Run) -> dict[str, str]:
    """What each housed member was promised. A wish leaves the week open, and a pin does not."""
    housed = run.decisions.filter(week_id__isnull=False).order_by("subsidy_number")
    found = {}
    for number, wish, week_id in housed.values_list("member_number", "wish", "week_id"):
        week = run.weeks[week_id or 0]
        if wish:
            found[number] = f"{wish}. {week.centre} · {week.type}"
        else:
            found[number] = " · ".join((_("Pinned"), week_in_words(week)))
    return found
