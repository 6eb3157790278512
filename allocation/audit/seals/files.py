"""A batch's files under its seal.

The public seal holds only a salted hash of their hashes. A short file's own hash would let anyone
try account numbers against it, so that is for the signed sheet and the auditor's bundle.
"""

from collections.abc import Iterator

from allocation.audit.seals.rows import Row, canonical
from allocation.models import Batch, Season
from allocation.models.seal import Seal, sha256


def _files_row(batch: Batch) -> Row:
    return {"part": "files", **batch.files}


def files_digest(batch: Batch) -> str:
    return sha256(canonical(_files_row(batch)))


def sealed_hashes(batch: Batch) -> dict[str, str] | None:
    """By format. It is empty if they are not as sealed, and None if the seal covers no files."""
    seal = Seal.objects.filter(batch=batch).first()
    if seal is None or sha256(seal.text) != seal.fingerprint:
        return {}
    if "files" not in seal.content:
        return None
    if seal.content["files"] != files_digest(batch):
        return {}
    return {format: batch.files[format] for format in sorted(batch.files) if format != "salt"}


def files_lines(season: Season) -> Iterator[str]:
    """For a bundle's sealed.jsonl."""
    for seal in season.seals.filter(kind=Seal.Kind.BATCH).select_related("batch"):
        if seal.batch and "files" in seal.content:
            yield canonical({"seal": seal.number, "row": _files_row(seal.batch)})
