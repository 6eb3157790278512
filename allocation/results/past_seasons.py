"""What it took to be selected in one category in earlier seasons. These are facts, not odds."""

from statistics import median_low
from typing import NamedTuple

from django.core.cache import cache

from allocation.models import Outcome, Run

_SEASONS = 3
_FEWEST_SELECTED = 10  # With fewer, a figure would be about people whom colleagues can name.


class PastResult(NamedTuple):
    selected: int
    eligible: int
    # The years waited by those who were selected on their rank, so without the pinned.
    fewest_years: int
    median_years: int


def past_results(year: int, category_id: int) -> dict[int, dict[str, PastResult]]:
    """By year, the latest first, and by service. A result that too few shared is left out."""
    published = Run.objects.filter(status=Run.Status.PUBLISHED, season__year__lt=year)
    years = sorted(set(published.values_list("season__year", flat=True)))[-_SEASONS:]
    runs = published.filter(season__year__in=years).select_related("season")
    found: dict[int, dict[str, PastResult]] = {}
    for run in runs.order_by("-season__year"):
        if result := _result(run, category_id):
            found.setdefault(run.season.year, {})[run.service] = result
    return found


def _result(run: Run, category_id: int) -> PastResult | None:
    line = next((x for x in run.ledger if run.category_ids.get(x.code) == category_id), None)
    if line is None or line.selected - line.pins < _FEWEST_SELECTED:
        return None
    # A published run never changes, and everyone opens this page as requests open.
    key = f"past-result:{run.fingerprint}:{category_id}"
    if (years := cache.get(key)) is None:
        selected = run.decisions.filter(category=line.code, outcome=Outcome.SELECTED)
        waited = [each or 0 for each in selected.values_list("years_waited", flat=True)]
        years = (min(waited), median_low(waited))
        cache.set(key, years)
    return PastResult(line.selected, line.eligible, *years)
