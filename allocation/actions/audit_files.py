"""An auditor's downloads, on record."""

from collections.abc import Callable
from typing import IO

from allocation.audit.bundle import write_bundle
from allocation.audit.trail_export import write_trail
from allocation.audit.workbook import write_workbook
from allocation.models import Run
from members.base.roles import Actor, require
from members.trail.chain import difference, exclusive, record
from members.trail.types.site import FILE_EXPORTED


def export_bundle(
    *, run: Run, file: IO[bytes], actor: Actor, known: Callable[[str], str] | None = None
) -> str:
    require(actor, "allocation.audit_season")
    fingerprint = write_bundle(run, file, known)
    _record(run, "bundle", actor)
    return fingerprint


def export_workbook(*, run: Run, file: IO[bytes], actor: Actor) -> None:
    require(actor, "allocation.audit_season")
    write_workbook(run, file)
    _record(run, "workbook", actor)


def export_trail(*, file: IO[bytes], actor: Actor) -> None:
    require(actor, "allocation.audit_season")
    write_trail(file)
    with exclusive():
        record(actor, FILE_EXPORTED(key="trail"))


def _record(run: Run, kind: str, actor: Actor) -> None:
    facts = difference({}, {"run": run.pk})
    with exclusive():
        record(actor, FILE_EXPORTED(facts, key=kind, season=run.season, run_id=run.pk))
