"""What the auditors' pages work out from a whole run, or from the whole trail."""

import zlib
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _

from allocation.actions.audit_files import export_bundle, export_trail, export_workbook
from allocation.audit.aliases import Aliases
from allocation.audit.bundle import program_text
from allocation.audit.later_findings import findings_today
from allocation.audit.run_findings import Effects, effects_of, findings_of, reworking_class
from allocation.audit.services import pin_losses
from allocation.engine import Entry
from allocation.models import Run
from allocation.tasks.downloads import written
from allocation.tasks.trials import decisions_of
from members.jobs.asking import once
from members.jobs.progress import expect
from members.jobs.slow import Download, Kind, slow
from members.models import TrailEntry
from members.trail.chain import first_broken_entry

AUDITORS = "allocation.audit_season"
FINDINGS = _("Things to look at")


def whole_trail(**_arguments: object) -> Any:
    return TrailEntry.objects.all()


@slow(Kind.OF_A_RUN, title=FINDINGS, permission=AUDITORS, reads=decisions_of)
def run_findings(*, run: Run, language: str) -> dict[str, Any]:
    """`language` keeps a result apart for each. A job runs in that of whoever asked."""
    return findings_of(run)


@slow(Kind.OF_A_RUN, title=FINDINGS, permission=AUDITORS, reads=decisions_of)
def edit_effects(*, run: Run, entries: list[Entry]) -> Effects:
    reworking = reworking_class(run)(run)
    return effects_of(reworking, reworking.outcomes(), entries)


@slow(Kind.PART, title=FINDINGS, permission=AUDITORS, reads=decisions_of)
def later_findings(*, run: Run) -> dict[str, Any]:
    return findings_today(run)


@slow(Kind.OF_A_RUN, title=_("Pins and appeals"), permission=AUDITORS, reads=decisions_of)
def displaced_by_pins(*, run: Run) -> dict[str, Any]:
    return pin_losses(run)


@slow(Kind.OF_A_RUN, title=_("Pseudonym"), permission=AUDITORS, reads=decisions_of)
def run_aliases(*, run: Run) -> Aliases:
    return Aliases(run)


@slow(Kind.OF_A_RUN, title=_("Download the bundle"), permission=AUDITORS, reads=decisions_of)
def run_program(*, run: Run, fingerprint: str) -> bytes:
    """`fingerprint` keeps apart the program of rows that were altered."""
    return zlib.compress(program_text(run).encode(), 1)


@slow(Kind.DOWNLOAD, title=_("Download the bundle"), permission=AUDITORS, reads=decisions_of)
def bundle_file(*, run: Run, actor: User) -> Download:
    """Its tables come from today's rows, since the bundle is how an altered decision is found."""

    def known(fingerprint: str) -> str:
        return zlib.decompress(once(run_program, actor, run=run, fingerprint=fingerprint)).decode()

    name = f"audit-{run.season.key}-run-{run.pk}"
    return written(
        name, "zip", lambda file: export_bundle(run=run, file=file, actor=actor, known=known)
    )


@slow(
    Kind.DOWNLOAD,
    title=_("Download the workbook"),
    permission=AUDITORS,
    reads=decisions_of,
    lasting=lambda **_arguments: True,
)
def workbook_file(*, run: Run, actor: User) -> Download:
    expect(run.eligible)
    name = f"scores-{run.season.key}-run-{run.pk}"
    return written(name, "xlsx", lambda file: export_workbook(run=run, file=file, actor=actor))


@slow(Kind.DOWNLOAD, title=_("Export the trail"), permission=AUDITORS, reads=whole_trail)
def trail_file(*, actor: User) -> Download:
    expect(TrailEntry.objects.count())
    return written("trail", "jsonl", lambda file: export_trail(file=file, actor=actor))


@slow(Kind.CHECK, title=_("Check the hash chain"), permission=AUDITORS, reads=whole_trail)
def chain_check() -> dict[str, Any]:
    last = TrailEntry.objects.values("number", "hash").first()
    return {"checked": True, "last": last, "broken": first_broken_entry()}
