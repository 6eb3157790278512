"""The whole trail as JSON lines, which verify.py checks against a seal that an auditor kept."""

from datetime import UTC
from typing import IO

from allocation.audit.seals.rows import canonical
from allocation.models.seal import Seal
from members.jobs.progress import counted
from members.models import TrailEntry
from members.trail.chain import HASHED


def write_trail(file: IO[bytes]) -> None:
    """Each seal's text, then each entry: what its hash covers, and that hash."""
    for text in Seal.objects.order_by("pk").values_list("text", flat=True):
        file.write(f"{text}\n".encode())
    entries = TrailEntry.objects.order_by("number").values_list(*HASHED, "hash")
    for number, at, *rest in counted(entries.iterator(5000)):
        file.write(f"{canonical([number, at.astimezone(UTC).isoformat(), *rest])}\n".encode())
