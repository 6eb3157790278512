"""Exporting a table, on record."""

from collections.abc import Iterator
from typing import IO, Any

from allocation.files.kinds import KINDS, resource_for, season_for
from allocation.files.results import payments, resort_requests, results
from members.models import Subject, Verb
from members.roles import Actor, require
from members.spreadsheets.writing import write_table
from members.trail import Change, difference, exclusive, record

REPORTS = {
    "results": (results, "allocation.view_decision"),
    "payments": (payments, "allocation.view_award"),
    "resort": (resort_requests, "allocation.view_request"),
}
EXPORTS = (*KINDS, *REPORTS)


def require_exporter(actor: Actor, kind: str) -> None:
    require(actor, "members.export_member")
    require(actor, KINDS[kind].view_permission if kind in KINDS else REPORTS[kind][1])


def export_table(*, kind: str, year: int | None, format: str, file: IO[bytes], actor: Actor) -> int:
    """Write the table to `file`, and return how many rows it has."""
    require_exporter(actor, kind)
    season, count = season_for(kind, year), 0
    if season and kind in REPORTS:
        headers, rows = REPORTS[kind][0](season)
    else:
        headers, rows = resource_for(kind, year).export_table()

    def counted() -> Iterator[Any]:
        nonlocal count
        for row in rows:
            count += 1
            yield row

    write_table(file, headers, counted(), format)
    facts = difference({}, {"format": format, "rows": count})
    with exclusive():
        year = season.year if season else None
        record(actor, Change(Subject.FILE, Verb.EXPORTED, kind, "", year, facts))
    return count
