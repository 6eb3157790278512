"""Searching the whole register for duplicates, and taking an import back."""

from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from allocation.actions.merging import PERMISSIONS
from allocation.actions.register.undo_blockers import undo_blockers
from allocation.actions.register.undoing import undo_import
from allocation.tasks.uploads import PERMISSION
from members.jobs.slow import Done, Kind, slow
from members.models import ImportRecord, Member, TrailEntry
from members.register.duplicates import Duplicates, likely_duplicates

SHOWN = 100
UNDO = _("Take back the latest import")


@slow(
    Kind.PART,
    title=_("Likely duplicates"),
    permission=lambda: PERMISSIONS,
    reads=lambda: Member.objects.all(),
)
def duplicates() -> tuple[list[Duplicates], int]:
    found = likely_duplicates()
    return found[:SHOWN], len(found)


def _since(seen: int, **_more: object) -> Any:
    first = ImportRecord.objects.filter(pk=seen).values("first_entry")
    return TrailEntry.objects.filter(number__gte=first[:1])


@slow(Kind.PART, title=UNDO, permission=PERMISSION, reads=_since)
def undo_check(*, seen: int, actor: User) -> list[str]:
    imported = ImportRecord.objects.filter(pk=seen, undone_to=None).first()
    if imported is None:
        return [gettext("There is no import to take back.")]
    return undo_blockers(imported, actor)


@slow(Kind.ACTION, title=UNDO, permission=PERMISSION, reads=_since)
def undo(*, seen: int, back: str, actor: User) -> Done:
    file = undo_import(seen=seen, actor=actor).changes["file"][1]
    return Done(back, gettext("The import of “%(file)s” is taken back.") % {"file": file})
