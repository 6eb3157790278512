"""Payment batches, and the file that goes to the bank."""

from collections.abc import Sequence
from typing import IO

from django.db.models import Max
from django.utils.translation import gettext as _

from allocation.actions.breaches import require_sound_records
from allocation.actions.ledger.money import payment_change
from allocation.actions.seals import seal_batch
from allocation.files.batches import EXTRA_COLUMNS, bank_columns, write_batch
from allocation.models import BankLayout, Batch, Payment, Season
from allocation.models.payment import COLUMNS
from allocation.results.money import payable
from allocation.results.policies import published_run_of
from members.base import bulk
from members.base.refusal import Refusal
from members.base.rib import marked
from members.base.roles import Actor, actor_name, require
from members.models import Service, Subject, Verb
from members.trail.chain import Change, difference, exclusive, record, record_many

PERMISSION = "allocation.add_batch"


def last_number(season: Season) -> int:
    return season.batches.aggregate(last=Max("number"))["last"] or 0


def make_batch(*, season: Season, actor: Actor, after: int | None = None) -> Batch | None:
    """The next batch, or None with nobody to pay.

    `after` is the last batch's number when the page was drawn. With it, a second press finds the
    first one's batch.
    """
    require(actor, PERMISSION)
    require_sound_records()
    with exclusive():
        season.refresh_from_db()
        if after is not None and (made := season.batches.filter(number=after + 1).first()):
            return made
        published_run_of(season)
        names = ("member", "member__member_number", "member__name", "member__rib")
        if not (holders := list(payable(season).values_list(*names))):
            return None
        if not season.amount:
            raise Refusal(_("This season has no amount per subsidy. A director must set it first."))
        batch = season.batches.create(
            number=last_number(season) + 1,
            count=len(holders),
            total=season.amount * len(holders),
            columns=bank_columns(),
            made_by=actor_name(actor),
        )
        _fill(batch, holders, actor)
        seal_batch(batch)
    return batch


def _fill(batch: Batch, holders: Sequence[tuple[object, ...]], actor: Actor) -> None:
    season, status = batch.season, Payment.Status.SENT.value
    same = (season.pk, batch.pk, Service.SUBSIDY.value, status, str(season.amount), batch.made_at)
    own = ("member", "member_number", "name", "rib")
    bulk.insert(
        Payment,
        (*own, "season", "batch", "service", "status", "amount", "changed_at"),
        ((*holder, *same) for holder in holders),
    )
    facts = {"batch": batch.number, "status": status, "amount": season.amount}
    changes = [
        payment_change(p, Verb.SENT, difference({}, facts | {"rib": marked(p.rib)}))
        for p in batch.payments.select_related("member", "season").order_by("pk")
    ]
    record_many(actor, changes)
    totals = difference({}, {"count": batch.count, "total": batch.total})
    record(actor, Change(Subject.BATCH, Verb.CREATED, str(batch.number), "", season.year, totals))


def export_batch(*, batch: Batch, format: str, file: IO[bytes], actor: Actor) -> None:
    """Whole account numbers leave here, so only those who make batches may have it."""
    require(actor, PERMISSION)
    write_batch(batch, format, file)
    facts = difference({}, {"batch": batch.number, "format": format, "rows": batch.count})
    with exclusive():
        record(actor, Change(Subject.FILE, Verb.EXPORTED, "batch", "", batch.season.year, facts))


def set_bank_columns(*, columns: Sequence[str], actor: Actor) -> None:
    """For the batches still to be made."""
    require(actor, PERMISSION)
    known = (*COLUMNS, *EXTRA_COLUMNS)
    if len(set(columns)) < len(columns) or not set(COLUMNS) <= set(columns) <= set(known):
        raise Refusal(_("Give the member number, the name, the RIB and the amount, each once."))
    with exclusive():
        changes = difference(*({"columns": ", ".join(each)} for each in (bank_columns(), columns)))
        BankLayout.objects.update_or_create(pk=1, defaults={"columns": list(columns)})
        if changes:
            record(actor, Change(Subject.BATCH, Verb.CHANGED, changes=changes))
