"""Two stored runs side by side."""

from typing import Any

from django.contrib import admin
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from allocation.models import Run
from allocation.pages.staff.whatif.forms import CompareForm
from allocation.pages.staff.whatif.moves import PAGE, moves
from allocation.results.differences import differences
from allocation.results.inputs import frozen_inputs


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
    changes = Paginator(list(differences(frozen_inputs(first), frozen_inputs(second))), PAGE)
    codes = dict.fromkeys(line.code for line in (*first.ledger, *second.ledger))
    return moves(request, codes, before, after) | {
        "first": first,
        "second": second,
        "changes": changes.get_page(request.GET.get("inputs")),
    }
