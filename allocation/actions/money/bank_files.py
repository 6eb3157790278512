"""The file that goes to the bank: its layout, and handing it out only as it was sealed."""

import hashlib
import io
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import IO, Any

from django.utils.translation import gettext as _

from allocation.audit.seals.differences import batch_differences
from allocation.audit.seals.files import sealed_hashes
from allocation.files.bank_layout import LINES, Layout
from allocation.files.batches import FIXED_WIDTH, require_format, sample_file, write_batch
from allocation.models import BankLayout, Batch
from members.base.refusal import Refusal, refuse_if
from members.base.rib import marked
from members.base.roles import Actor, require
from members.trail.chain import ERASED, difference, exclusive, record
from members.trail.events import EventType
from members.trail.types.money import BANK_LAYOUT_CHANGED
from members.trail.types.site import DOWNLOAD_REFUSED, FILE_EXPORTED

PERMISSION = "allocation.add_batch"


def export_batch(*, batch: Batch, format: str, file: IO[bytes], actor: Actor) -> None:
    """Whole account numbers leave here, so only those who make batches may have it.

    A refusal is recorded too, so that it still shows after the records are put back.
    """
    require(actor, PERMISSION)
    require_format(Layout.of(batch), format)
    try:
        content = _sealed_file(batch, format)
    except Refusal:
        _record_download(batch, DOWNLOAD_REFUSED, {"format": format}, actor)
        raise
    file.write(content)
    facts = {"format": format, "rows": batch.count, "sha256": _sha256(content)}
    _record_download(batch, FILE_EXPORTED, facts, actor)


def _sealed_file(batch: Batch, format: str) -> bytes:
    """A batch from before files were sealed has no hashes, and is held to its sealed rows."""
    content, hashes = _written(batch, format), sealed_hashes(batch)
    if hashes and hashes.get(format) == _sha256(content):
        return content
    causes = list(batch_differences(batch))
    if hashes is None and not causes:
        return content
    message = _("%(batch)s: this file is not the one that was sealed, so it is not handed out.")
    raise Refusal(message % {"batch": batch}, *causes[:20] or [_other_cause(batch)])


def _other_cause(batch: Batch) -> str:
    """Why a file differs when its accounts and amounts do not."""
    if batch.payments.filter(name=ERASED).exists():
        return _("A former member’s details have been erased from it since.")
    if _sha256(_written(batch, "csv")) == batch.files.get("csv"):
        # Another version of a library can pack the same workbook into other bytes.
        return _("Its transfers are unchanged, and its CSV file is still as sealed.")
    return _("A name, a number or the layout was changed. Tell a director.")


def _written(batch: Batch, format: str) -> bytes:
    write_batch(batch, format, file := io.BytesIO())
    return file.getvalue()


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _record_download(batch: Batch, type_: EventType, facts: dict[str, Any], actor: Actor) -> None:
    changes = difference({}, {"batch": batch.number} | facts)
    with exclusive():
        record(actor, type_(changes, key="batch", season=batch.season))


def layout_faults(layout: Layout) -> list[str]:
    """What is wrong with the layout itself, or else with the sample that it gives."""
    faults = list(layout.faults())
    if layout.fixed_width and not faults:
        try:
            sample_file(layout, FIXED_WIDTH)
        except Refusal as refusal:
            return refusal.messages
    return faults


def set_bank_layout(*, layout: Layout, actor: Actor) -> None:
    """For the batches still to be made."""
    require(actor, PERMISSION)
    refuse_if(layout_faults(layout))
    with exclusive():
        changes = difference(_for_the_trail(Layout.current()), _for_the_trail(layout))
        BankLayout.objects.update_or_create(pk=1, defaults=layout.stored())
        if changes:
            record(actor, BANK_LAYOUT_CHANGED(changes))


def set_bank_columns(*, columns: Sequence[str], actor: Actor) -> None:
    with exclusive():
        set_bank_layout(layout=replace(Layout.current(), columns=tuple(columns)), actor=actor)


def _for_the_trail(layout: Layout) -> dict[str, Any]:
    values = asdict(layout)
    values["columns"] = ", ".join(layout.columns)
    values["payer_rib"] = marked(layout.payer_rib)
    for line in LINES:
        fields = getattr(layout, line)
        values[line] = ", ".join(f"{text or name} ({width})" for name, width, text in fields)
    return values
