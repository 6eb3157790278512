"""The whole trail as JSON lines, which verify.py checks against a seal that an auditor kept."""

from datetime import UTC
from typing import IO

from allocation.audit.seals.rows import canonical
from allocation.models.seal import Seal
from members.jobs.progress import counted
from members.models import TrailEntry
from members.trail.chain import hashed
from members.trail.reader import COLUMNS


def write_trail(file: IO[bytes]) -> None:
    """Each seal's text, then each entry: what its hash covers, and that hash."""
    for text in Seal.objects.order_by("pk").values_list("text", flat=True):
        file.write(f"{text}\n".encode())
    entries = TrailEntry.objects.order_by("number").values_list(*COLUMNS, "hash")
    for *row, stored in counted(entries.iterator(5000)):
        number, at, *rest = hashed(row)
        line = canonical([number, at.astimezone(UTC).isoformat(), *rest, stored])
        file.write(f"{line}\n".encode())
