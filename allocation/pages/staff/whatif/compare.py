"""Two stored runs side by side."""

from typing import Any

from django.contrib import admin
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from allocation.models import Run
from allocation.pages.services import PAGES
from allocation.pages.staff.whatif.forms import CompareForm
from allocation.pages.staff.whatif.moves import PAGE, moves
from allocation.tasks.trials import compare_runs
from members.admin.pages import actor_of
from members.jobs.asking import part


def page(request: HttpRequest) -> HttpResponse:
    chosen = request.GET if {"a", "b"} <= request.GET.keys() else None
    form = CompareForm(chosen, initial=request.GET.dict(), label_suffix="")
    context = admin.site.each_context(request) | {"title": _("Compare two runs"), "form": form}
    if form.is_valid():
        context |= _comparison(request, form.cleaned_data["a"], form.cleaned_data["b"])
    return render(request, "whatif/compare.html", context)


def _comparison(request: HttpRequest, first: Run, second: Run) -> dict[str, Any]:
    compared = part(compare_runs, actor_of(request), run=first, other=second)
    if not compared.ready:
        return {"part": compared}
    changes = Paginator(compared.value["differences"], PAGE)
    codes = dict.fromkeys(line.code for line in (*first.ledger, *second.ledger))
    context = moves(request, codes, *compared.value["selections"])
    context |= PAGES[first.service].comparison(request, (first, second), compared.value["promises"])
    return context | {
        "first": first,
        "second": second,
        "changes": changes.get_page(request.GET.get("inputs")),
    }
