"""The public page. It shows nothing about any one person."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from allocation.models import Run
from allocation.models.seat_ledger import LedgerLine
from allocation.results.calendar import current_season
from allocation.results.comparison import too_small
from allocation.results.inputs import rules_of


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    runs = Run.objects.filter(status=Run.Status.PUBLISHED).order_by("-season__year")
    context: dict[str, Any] = {
        "results": [(run, [(line, _cutoff(run, line)) for line in run.ledger]) for run in runs]
    }
    if season := current_season():
        context |= {
            "season": season,
            "phase": season.phase().value,
            "rules": rules_of(season, {}),
            "shares": season.shares.select_related("category"),
        }
    return render(request, "public/home.html", context)


def _cutoff(run: Run, line: LedgerLine) -> str:
    if line.cutoff_rank is None:
        return "–"
    if too_small(line):
        return _("Withheld")
    if line.cutoff_score:
        return line.cutoff_score
    last = run.decisions.get(category=line.code, rank=line.cutoff_rank)
    return _("Years waited: %(count)s") % {"count": last.years_waited}
