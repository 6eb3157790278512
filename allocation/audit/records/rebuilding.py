"""The register, the seasons and the requests as the trail tells them."""

from collections import defaultdict

from allocation.audit.records.books import FIELDS, MEMBER, SITE, Books, Difference, Key, Row
from allocation.audit.records.names import names_by_entry
from members.models import Verb
from members.trail.chain import ERASED
from members.trail.erasure import PERSONAL, erased_value
from members.trail.reader import Event
from members.trail.types.money import BATCH_CREATED, PAYMENT_SENT
from members.trail.types.register import (
    BENEFIT_CREATED,
    BENEFIT_DELETED,
    FACT_DELETED,
    MEMBER_ERASED,
    NUMBER_CHANGES,
)
from members.trail.types.seasons import (
    REQUEST_DELETED,
    SEASON_CANCELLED,
    SEASON_CHANGED,
    SEASON_DELETED,
    SEASON_REINSTATED,
    WEEK_WRITES,
)

WRITES = (Verb.CREATED.value, Verb.CHANGED.value, Verb.DELETED.value, Verb.SENT.value)


class Replay:
    """Each `on_` method takes the events of one subject."""

    def __init__(self) -> None:
        self.books: Books = defaultdict(dict)
        self.found: list[Difference] = []
        self.periods = names_by_entry()
        self.names = self.periods[0]

    def write(self, e: Event, number: str, key: Key) -> Row:
        """Carry out an entry that gives a row's old and new values."""
        folder, fields, form = self.books[number], FIELDS[key[0]], self.names.form
        if e.verb not in WRITES:
            return {}
        if e.verb == Verb.DELETED:
            folder.pop(key, None)
            return {}
        if e.verb != Verb.CHANGED:
            new = ((n, form(n, pair[1])) for n, pair in e.changes.items() if n in fields)
            row = folder[key] = {name: value for name, value in new if value}
            return row
        row = folder.setdefault(key, {})
        for name in e.changes.keys() & fields:
            old, value = (form(name, each) for each in e.changes[name])
            was = row.pop(name, None)
            # Otherwise an honest edit would cover up what was altered before it. Own facts that
            # were erased cannot be followed, since removing a fact may have emptied them.
            if old != was and (name, was) != ("facts", ERASED):
                self.found.append(Difference("entry", number, key, name, was, old, e.number))
            if value:
                row[name] = value
        return row

    def on_category(self, e: Event) -> None:
        self.write(e, SITE, ("category", 0, self.names.category(e.key)))

    def on_fact(self, e: Event) -> None:
        self.write(e, SITE, ("fact", 0, e.key))
        if e.type is not FACT_DELETED:
            return
        for folder in self.books.values():
            row = folder.get(MEMBER, {})
            if isinstance(facts := row.get("facts"), dict) and e.key in facts:
                row["facts"] = {code: value for code, value in facts.items() if code != e.key}
                if not row["facts"]:
                    del row["facts"]

    def on_member(self, e: Event) -> None:
        if e.type in NUMBER_CHANGES:
            self.renumber(*e.changes["member_number"])
        if e.type is MEMBER_ERASED:
            for row in self.books[e.member_number].values():
                for name in row.keys() & PERSONAL:
                    if left := erased_value(name):
                        row[name] = left
                    else:
                        del row[name]
        self.write(e, e.member_number, MEMBER)

    def renumber(self, old: str, new: str) -> None:
        moving = self.books.pop(old, {})
        self.books[new] = moving | self.books[new]

    def on_benefit(self, e: Event) -> None:
        number = e.changes.get("member_number", [e.member_number, e.member_number])
        year, service = e.changes.get("year", [e.key, e.key]), e.changes.get("service")
        if e.type is not BENEFIT_CREATED:
            folder = self.books[number[0]]
            alike = [key for key in folder if key[:2] == ("benefit", int(year[0]))]
            was = next((key for key in alike if not service or key[2] == service[0]), None)
            if was:
                del folder[was]
                service = service or [was[2], was[2]]
        if service and e.type is not BENEFIT_DELETED:
            self.books[e.member_number]["benefit", int(year[1]), service[1]] = {}

    def on_season(self, e: Event) -> None:
        if e.type is SEASON_CHANGED and "year" in e.changes:
            self._refile(e.changes["year"][0], e.year)
        self.write(e, SITE, ("season", e.year, ""))
        if e.type is SEASON_DELETED:
            self._refile(e.year, None)
        elif e.type is SEASON_CANCELLED:
            self.books[SITE]["season", e.year, ""]["cancelled"] = True
        elif e.type is SEASON_REINSTATED:
            self.books[SITE]["season", e.year, ""].pop("cancelled", None)

    def _refile(self, old: int, new: int | None) -> None:
        for folder in self.books.values():
            for key in [key for key in folder if key[1] == old and key[0] != "benefit"]:
                row = folder.pop(key)
                if new:
                    folder[key[0], new, key[2]] = row

    def on_request(self, e: Event) -> None:
        self.write(e, e.member_number, ("request", e.year, ""))
        if e.type is REQUEST_DELETED:
            self.books[e.member_number].pop(("wishes", e.year, ""), None)

    def on_wishes(self, e: Event) -> None:
        if not self.write(e, e.member_number, ("wishes", e.year, "")):
            self.books[e.member_number].pop(("wishes", e.year, ""), None)

    def on_pin(self, e: Event) -> None:
        row = self.write(e, e.member_number, ("pin", e.year, ""))
        if e.changes.keys() & {"centre", "type", "arrival"}:  # a file gives the week in parts
            was, _gap, day = row.get("week", "").rpartition(", ")
            centre = next((c for c in self.names.centres.values() if was.startswith(f"{c}, ")), "")
            parts = {"centre": centre, "type": was[len(centre) + 2 :], "arrival": day}
            row["week"] = self.names.dated(", ".join(str(e.new(n) or v) for n, v in parts.items()))

    def on_week(self, e: Event) -> None:
        if e.type not in WEEK_WRITES:
            return
        site, week = self.books[SITE], self.names.dated(e.key)
        residence = week.rpartition(", ")[0]
        row = self.write(e, SITE, ("week", e.year, week))
        if closed := min(row.pop("closed", 0), row.get("units", 0)):
            row["closed"] = closed
        if beds := e.new("beds"):
            site["residence", e.year, residence] = {"beds": beds}

    def on_batch(self, e: Event) -> None:
        if e.type is BATCH_CREATED:
            self.write(e, SITE, ("batch", e.year, e.key))

    def on_payment(self, e: Event) -> None:
        row = self.write(e, e.member_number, ("payment", e.year, e.key))
        if e.type is PAYMENT_SENT:
            name = self.books[e.member_number][MEMBER]["name"]
            row |= {"service": "subsidy", "member_number": e.member_number, "name": name}

    def finish(self) -> Books:
        site = self.books[SITE]
        kept = {(y, name.rpartition(", ")[0]) for table, y, name in site if table == "week"}
        for key in [key for key in site if key[0] == "residence" and key[1:] not in kept]:
            del site[key]
        return self.books
