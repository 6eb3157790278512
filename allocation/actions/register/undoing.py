"""Taking the latest import back, whole or not at all."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from django.db import IntegrityError
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from allocation.actions import ledger
from allocation.actions.ledger import rows
from allocation.actions.register.undo_blockers import entries_of, undo_blockers
from allocation.files.kinds import require_importer
from allocation.models import Centre, Payment, Pin, Request, Residence, Season, UnitType, Week, Wish
from members.actions.bank import note_account_changes
from members.base.refusal import Refusal, refuse_if
from members.base.roles import Actor
from members.base.season_keys import SeasonKey, programme_in, year_in
from members.models import (
    Benefit,
    Category,
    ImportRecord,
    Member,
    OwnFact,
    Programme,
    TrailEntry,
    Verb,
)
from members.models.register import AT_A_DESK
from members.models.uploads import Meaning
from members.register.foundation import forget_foundation
from members.spreadsheets.plan import Plan
from members.trail.chain import exclusive, record, record_many
from members.trail.events import Change, stated
from members.trail.legacy import as_type
from members.trail.reader import Event, event_of, last_number, read
from members.trail.types.register import (
    MEMBER_RENUMBERED,
)
from members.trail.types.seasons import (
    WISHES_CHANGED,
    WISHES_CREATED,
)
from members.trail.types.site import IMPORT_UNDONE

KEPT = 10  # imports that can be taken back, one after another
OPPOSITES = {Verb.CREATED.value: Verb.DELETED, Verb.DELETED.value: Verb.CREATED}


@contextmanager
def undoable(kind: str, year: SeasonKey | None, plan: Plan) -> Iterator[ImportRecord]:
    """Keep what the block writes. Call it inside `exclusive()`."""
    made = ImportRecord(
        kind=kind,
        season_year=year_in(year),
        programme=programme_in(year),
        first_entry=last_number() + 1,
    )
    season = Season.objects.with_key(year).first()
    watches = [rows.Watch(scope) for scope in _scopes(kind, season, plan)]
    yield made
    made.rows, made.last_entry = rows.to_text([each.written() for each in watches]), last_number()
    made.save()
    ImportRecord.objects.filter(pk__lte=made.pk - KEPT).delete()


def _scopes(kind: str, season: Season | None, plan: Plan) -> list[QuerySet[Any]]:
    """The tables that each kind writes, narrowed to the rows that it may change or delete."""
    members, requests = Member.everyone.all(), Request.objects.filter(season=season)
    if len(plan.changed) <= rows.CHUNK:
        numbers = [getattr(edit.old, "member_number", "") for edit in plan.changed]
        members = members.filter(member_number__in=numbers)
        requests = requests.filter(member__member_number__in=numbers)
    years = {edit.old.year for edit in plan.changed} if kind == "benefits" else set()
    pins = Pin.objects.filter(season=season)
    scopes: dict[str, list[QuerySet[Any]]] = {
        "categories": [Category.objects.all()],
        "programmes": [Programme.objects.all()],
        "facts": [OwnFact.objects.all()],
        "members": [members, Benefit.objects.none()],
        "benefits": [Benefit.objects.filter(Q(assumed=True) | Q(year__in=years))],
        "requests": [requests],
        "pins": [pins],
        "stay_pins": [pins],
        "residences": [
            Centre.objects.none(),
            UnitType.objects.none(),
            Residence.objects.filter(season=season),
            Week.objects.filter(residence__season=season),
        ],
        "wishes": [Wish.objects.filter(request__season=season)],
        "transfers": [Payment.objects.filter(season=season)],
    }
    return [*scopes[kind], Meaning.objects.all()]


def latest_import() -> ImportRecord | None:
    return ImportRecord.objects.filter(undone_to=None).order_by("pk").last()


def file_entry(imported: ImportRecord) -> TrailEntry:
    return TrailEntry.objects.get(number=imported.last_entry)


def undo_import(*, seen: int | None = None, actor: Actor) -> TrailEntry:
    """`seen` is the id of the import that was on the screen. Returns that import's trail entry."""
    with exclusive():
        if (imported := latest_import()) is None:
            raise Refusal(_("There is no import to take back."))
        if seen not in (None, imported.pk):
            raise Refusal(_("This is no longer the latest import. Nothing was changed."))
        require_importer(actor, imported.kind)
        refuse_if(undo_blockers(imported, actor))
        tables, entry = rows.from_text(imported.rows), file_entry(imported)
        accounts = _accounts(tables)
        try:
            rows.put_back(tables)
        except IntegrityError:
            raise Refusal(_("The old values clash with what has been entered since.")) from None
        imported.undone_from = last_number() + 1
        season = Season.objects.with_key(entry.season_key).first()
        record_many(actor, [_reversed(each, season) for each in read(entries_of(imported))])
        file = event_of(entry)
        facts = stated(file=file.new("file"), sha256=file.new("sha256"))
        record(actor, IMPORT_UNDONE(facts, key=imported.kind, season=season))
        imported.undone_to, imported.rows = last_number(), ""
        imported.save()
        note_account_changes(accounts, actor)
        _keep_desks_as_authors(tables)
        ledger.settle(actor)
    forget_foundation()  # The import may have brought the site's only programme.
    return entry


def _accounts(tables: Sequence[rows.Written]) -> dict[str, str]:
    """The bank accounts that are about to change, by the number that each member goes back to."""
    changes = (pair for table in tables if table.model is Member for pair in table.changed)
    old = {pk: values for pk, values in changes if "rib" in values}
    today = Member.objects.values_list("pk", "member_number", "rib") if old else []
    return {old[pk].get("member_number", number): rib for pk, number, rib in today if pk in old}


def _keep_desks_as_authors(tables: Sequence[rows.Written]) -> None:
    """An account that a desk entered still waits for a second person when an undo restores it."""
    changes = (pair for table in tables if table.model is Member for pair in table.changed)
    for pk, old in changes:
        author = old.get("rib_changed_by", "")
        if author.startswith(AT_A_DESK):
            Member.objects.filter(pk=pk).update(rib_changed_by=author)


def _reversed(event: Event, season: Season | None) -> Change:
    changes = {name: (new, old) for name, (old, new) in event.changes.items()}
    key, number = event.key, event.member_number
    if event.type is WISHES_CREATED:
        type_ = WISHES_CHANGED
    elif event.type and event.verb not in OPPOSITES:
        type_ = event.type
    else:
        type_ = as_type(OPPOSITES[event.verb], event.subject, changes)
    if type_ is MEMBER_RENUMBERED:
        key = number = event.old("member_number")
    opposite = type_(changes, key=key, member=number, season=season, run_id=event.run_id)
    return replace(opposite, member_id=event.member_id, programme=event.programme)
