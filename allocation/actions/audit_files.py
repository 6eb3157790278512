"""An auditor's downloads, on record."""

from collections.abc import Callable
from typing import IO

from allocation.audit.bundle import write_bundle
from allocation.audit.trail_export import write_trail
from allocation.audit.workbook import write_workbook
from allocation.models import Run
from members.base.roles import Actor, require
from members.models import Subject, Verb
from members.trail.chain import Change, difference, exclusive, record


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
        record(actor, Change(Subject.FILE, Verb.EXPORTED, "trail"))


def _record(run: Run, kind: str, actor: Actor) -> None:
    facts = difference({}, {"run": run.pk})
    with exclusive():
        record(actor, Change(Subject.FILE, Verb.EXPORTED, kind, "", run.rules.year, facts))
