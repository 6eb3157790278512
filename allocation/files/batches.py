"""A batch's file: the same bytes whenever, and by whomever, it is downloaded."""

from collections.abc import Iterator
from typing import IO, Any

from django.utils import translation

from allocation.models import BankLayout, Batch
from allocation.models.payment import COLUMNS
from members.base.rib import IBAN
from members.spreadsheets.formats.writing import write_table

EXTRA_COLUMNS = ("iban", "reference")


def bank_columns() -> list[str]:
    layout = BankLayout.objects.first()
    return list(layout.columns if layout else COLUMNS)


def write_batch(batch: Batch | None, format: str, file: IO[bytes]) -> None:
    """Without a batch, only the titles."""
    with translation.override("en"):  # a reader's language would change the separator
        if batch is None:
            write_table(file, bank_columns(), [], format)
        else:
            write_table(file, batch.columns, _rows(batch), format, created=batch.made_at)


def _rows(batch: Batch) -> Iterator[list[Any]]:
    for payment in batch.payments.order_by("pk").values("pk", *COLUMNS).iterator(5000):
        payment["iban"] = IBAN + payment["rib"]
        payment["reference"] = f"SUB-{batch.number}-{payment['pk']}"
        yield [payment[name] for name in batch.columns]
