"""Making a payment batch, its file, and marking it paid."""

from django.contrib.auth.models import User
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from allocation.actions.money import bank_files, batches, payments
from allocation.models import Batch, Season
from allocation.tasks.downloads import written
from members.jobs.progress import expect
from members.jobs.slow import Done, Download, Kind, slow


@slow(
    Kind.ACTION,
    title=_("Make the next batch"),
    permission=batches.PERMISSION,
    reads=lambda season, **_more: season.requests.all(),
)
def next_batch(*, season: Season, after: int, actor: User) -> Done:
    """The page has listed the names that are skipped."""
    if batch := batches.make_batch(season=season, after=after, actor=actor, skip_names=True):
        return Done(reverse("admin:allocation_batch_change", args=[batch.pk]))
    warning = gettext("Nobody can be paid now, so no batch was made.")
    return Done(reverse("admin:allocation_batch_changelist"), warning=warning)


@slow(
    Kind.DOWNLOAD,
    title=_("Export"),
    permission=batches.PERMISSION,
    reads=lambda batch, **_more: batch.payments.all(),
    lasting=lambda **_arguments: True,
)
def batch_file(*, batch: Batch, format: str, actor: User) -> Download:
    expect(batch.count)
    return written(
        f"batch-{batch.season.key}-{batch.number}",
        format,
        lambda file: bank_files.export_batch(batch=batch, format=format, file=file, actor=actor),
    )


@slow(
    Kind.ACTION,
    title=_("Mark as paid"),
    permission=payments.PERMISSION,
    reads=lambda batch, **_more: batch.payments.all(),
)
def batch_paid(*, batch: Batch, actor: User) -> Done:
    count = payments.mark_batch_paid(batch=batch, actor=actor)
    message = gettext("Transfers marked as paid: %(count)s.") % {"count": count}
    return Done(reverse("admin:allocation_batch_change", args=[batch.pk]), message)
