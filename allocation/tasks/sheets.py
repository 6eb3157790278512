"""The long tables of pages that are printed whole."""

from typing import Any

from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from allocation.models import Batch, Run
from members.jobs.slow import Kind, slow


def _winners(run: Run) -> Any:
    return run.decisions.filter(subsidy_number__isnull=False).order_by("subsidy_number")


@slow(
    Kind.PART,
    title=_("Minutes"),
    permission="allocation.view_run",
    reads=_winners,
    lasting=lambda run: True,
)
def minutes_rows(*, run: Run) -> str:
    first = "turn" if run.of_stays else "subsidy_number"
    found = _winners(run).values_list(first, "member_number", "name", "category", "rank", "week_id")
    rows = [((number or "–", *row), run.weeks.get(week or 0)) for number, *row, week in found]
    return render_to_string("admin/console/minutes_rows.html", {"run": run, "rows": rows})


@slow(
    Kind.PART,
    title=_("Transfers"),
    permission="allocation.view_batch",
    reads=lambda batch: batch.payments.all(),
    lasting=lambda batch: True,
)
def batch_rows(*, batch: Batch) -> str:
    transfers = batch.payments.order_by("pk").values("member_number", "name", "rib", "amount")
    return render_to_string("admin/console/batch_rows.html", {"transfers": transfers})
