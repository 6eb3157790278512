"""The records as they stood before the trail told everything: an entry for each folder."""

from typing import Any

from allocation.audit.records.awards import AwardReplay
from allocation.audit.records.books import SITE
from allocation.audit.records.outcomes import outcomes_digest
from allocation.audit.records.services import RECORDS
from allocation.audit.records.stored import Stored
from allocation.models import Run
from members.trail.events import Change, stated
from members.trail.reader import Event, events
from members.trail.types.site import BASELINE_NOTED

FROZEN_CODES = ("award", "place")  # these keep their run's codes


def first_baseline() -> Event | None:
    return next(events(BASELINE_NOTED), None)


def baseline_changes() -> list[Change]:
    """The first says how many follow it, so that none can be added later."""
    stored, runs = Stored(), {}
    for run in Run.objects.all():
        owners = run.decisions.values_list("member_number", "member")
        moved = {n: stored.owners[pk] for n, pk in owners if n != stored.owners[pk]}
        runs[run.pk] = {"moved": moved, "outcomes": outcomes_digest(run)}
    folders = [
        _noted(number, records=[[*key, row] for key, row in folder.items()])
        for number, folder in stored.books.items()
    ]
    return [_noted(SITE, rows=len(folders), runs=runs), *folders]


def _noted(number: str, **facts: Any) -> Change:
    return BASELINE_NOTED(stated(**facts), member=number)


def load_folder(e: Event, replay: AwardReplay) -> None:
    names = replay.names
    renamed: dict[str, Any] = {
        "category": names.category,
        "week": names.dated,
        "residence": names.residence,
    }
    for table, year, name, row in e.new("records"):
        if table == "place":
            line = RECORDS[replay.runs[int(name)].service].line()
            replay.lines.setdefault(name, line).add(row)
        for field in row.keys() & ({"week"} if table in FROZEN_CODES else names.forms.keys()):
            row[field] = names.form(field, row[field])
        if table == "run" and row["status"] == Run.Status.PUBLISHED:
            replay.lines.setdefault(name, RECORDS[replay.runs[int(name)].service].line())
        replay.books[e.member_number][table, year, renamed.get(table, str)(name)] = row
