"""The long tables of pages that are printed whole."""

from typing import Any

from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from allocation.models import Batch, Run
from allocation.wording.services import WORDING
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
    fields = ("turn", "subsidy_number", "member_number", "name", "category", "rank", "week_id")
    context = {"run": run, "rows": _winners(run).values(*fields)}
    return render_to_string(WORDING[run.service].parts.minutes_rows, context)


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
