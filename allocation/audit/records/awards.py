"""Runs, awards and lines as the trail tells them, from the decisions that were published."""

from typing import Any

from django.db.models import Q

from allocation.audit.records.books import SITE, UNKNOWN, Books, Key, Row, file_award, filled, money
from allocation.audit.records.legacy import run_of_promotion
from allocation.audit.records.lines import Line
from allocation.audit.records.rebuilding import Replay
from allocation.audit.records.services import RECORDS
from allocation.models import Appeal, Award, Run
from allocation.models.services import TRAITS
from members.trail.events import EventType
from members.trail.reader import Event
from members.trail.types.awards import (
    AMOUNT_SET,
    APPEAL_PLACED,
    ATTENDANCE_NOTED,
    AWARD_ACCEPTED,
    AWARD_BOOKED,
    AWARD_CANCELLED,
    AWARD_ENDS,
    AWARD_GRANTS,
    AWARD_RELEASED,
    PLACE_CORRECTED,
    PUT_BACK_IN_LINE,
    STAY_KEPT,
)
from members.trail.types.seasons import (
    APPROVAL_VOIDED,
    REQUEST_DELETED,
    REQUEST_READMITTED,
    RUN_APPROVED,
    RUN_CREATED,
    RUN_DISCARDED,
    RUN_FAILED,
    RUN_PUBLISHED,
    RUN_RETRACTED,
)

STATUSES: dict[EventType | None, str] = {
    RUN_CREATED: "draft",
    RUN_FAILED: "failed",
    RUN_DISCARDED: "discarded",
    RUN_PUBLISHED: "published",
    RUN_RETRACTED: "retracted",
}


class AwardReplay(Replay):
    def __init__(self) -> None:
        super().__init__()
        self.runs = Run.objects.in_bulk()
        self.lines: dict[str, Line] = {}  # by the id of a published run
        # For each run, today's number of those whom it knew by another.
        self.moved: dict[int, dict[str, str]] = {}
        self.kept: set[Key] = set()  # the stays that outlast their run's retraction

    def renumber(self, old: str, new: str) -> None:
        for key, row in self.books[old].items():
            if key[0] == "award":
                file_award(self.books[new], key, row)
        super().renumber(old, new)
        for moved in self.moved.values():
            moved |= {then: new for then, now in moved.items() if now == old}
            moved.setdefault(old, new)

    def on_run(self, e: Event) -> None:
        row = self.books[SITE].setdefault(("run", 0, e.key), {})
        self.moved.setdefault(int(e.key), {})
        row |= filled({name: e.new(name) for name in ("inputs_digest", "fingerprint")})
        if e.type in STATUSES:
            row["status"] = STATUSES[e.type]
        if e.type in (RUN_APPROVED, APPROVAL_VOIDED):
            row.pop("approved_by", None)
        if e.type is RUN_APPROVED and e.actor:
            row["approved_by"] = e.actor
        if added := e.new("added"):
            row["added"] = row.get("added", 0) + added
            self.books[SITE]["season", e.year, ""]["subsidies"] = e.new("subsidies")
        if e.type is RUN_PUBLISHED:
            self._publish(self.runs[int(e.key)], e.year)
        elif e.type is RUN_RETRACTED:
            self._retract(e.key, e.year)

    def _publish(self, run: Run, year: int) -> None:
        records, moved = RECORDS[run.service], self.moved[run.pk]
        line = self.lines[str(run.pk)] = records.line()
        names = ("member_number", "category", "position", "subsidy_number", "turn", "wish")
        ranked: Any = run.decisions.filter(rank__isnull=False).values(*names, "week_id", "amount")
        for decision in ranked:
            member = moved.get(decision["member_number"], decision["member_number"])
            number, award = decision["subsidy_number"], {"category": decision["category"]}
            if records.holders_keep_a_place or not number:
                place = filled(award | {"place": decision[records.line_order]})
                self.books[member]["place", year, str(run.pk)] = line.add(place)
            if number and (begun := self._held(member, year)) in self.kept:
                row = self.books[member].pop(begun) | award
                self.books[member]["award", year, f"{run.pk} {number}"] = row
            elif number:
                award |= records.award_terms(run, decision, self.names)
                self._grant(member, ("award", year, f"{run.pk} {number}"), award)

    def _service_of(self, award: Key) -> str:
        return self.runs[int(award[2].split()[0])].service

    def _grant(self, member: str, key: Key, values: Row) -> Row:
        folder, year = self.books[member], key[1]
        offered = "offer_days" in self.books[SITE]["season", year, ""]
        again = offered and any(k[:2] in (("award", year), ("payment", year)) for k in folder)
        accepted = UNKNOWN if again else not offered
        row = folder[key] = filled(values | {"status": "held", "accepted": accepted})
        folder["benefit", year, self._service_of(key)] = {"awarded": True}
        return row

    def _end(self, member: str, key: Key, status: str) -> None:
        row = self.books[member][key]
        self.books[member].pop(("benefit", key[1], self._service_of(key)), None)
        row["status"] = status
        row.pop("week", None)
        row.pop("amount", None)
        row.pop("released", None)

    def _retract(self, run: str, year: int) -> None:
        del self.lines[run]
        for member, folder in self.books.items():
            folder.pop(("place", year, run), None)
            if (
                (key := self._held(member, year))
                and key[2].split()[0] == run
                and key not in self.kept
            ):
                self._end(member, key, "retracted")

    def _held(self, member: str, year: int) -> Key | None:
        rows = self.books[member].items()
        return next(
            (k for k, r in rows if k[:2] == ("award", year) and r["status"] == "held"), None
        )

    def _leave(self, member: str, year: int, run: str) -> Row:
        row = self.books[member].pop(("place", year, run), {})
        if run in self.lines:  # A retracted run has no line, but may have a stay that had begun.
            self.lines[run].remove(row)
        return row

    def on_award(self, e: Event) -> None:
        if e.type in AWARD_GRANTS:
            return self._promote(e)
        if e.type is PUT_BACK_IN_LINE:
            return self._put_back(e)
        if e.type is PLACE_CORRECTED:
            return self._move(e, e.new("category"))
        if (key := self._held(e.member_number, e.year)) is None:
            return None
        folder, run = self.books[e.member_number], key[2].split()[0]
        if e.type is AWARD_ACCEPTED:
            folder[key]["accepted"] = True
        elif e.type is STAY_KEPT:
            self.kept.add(key)
        elif e.type is ATTENDANCE_NOTED:
            folder[key]["attendance"] = e.new("attendance")
        elif e.type is AMOUNT_SET:
            folder[key]["amount"] = money(e.new("amount"))
        elif e.type is AWARD_RELEASED:
            folder[key]["released"] = UNKNOWN  # that lasts only as long as its cause
        elif e.type in AWARD_ENDS:
            self._end(e.member_number, key, e.verb)
            if e.type is not AWARD_CANCELLED:
                self._leave(e.member_number, e.year, run)
            elif place := folder.get(("place", e.year, run)):
                place["ahead"] = True
        return None

    def _put_back(self, e: Event) -> None:
        self._move(e, e.new("category"))
        folder, run = self.books[e.member_number], str(e.run_id)
        folder["place", e.year, run]["ahead"] = True
        folder["award", e.year, f"{run} {e.key}"]["readmitted"] = True

    def _promote(self, e: Event) -> None:
        folder = self.books[e.member_number]
        run = str(e.run_id) if e.run_id else run_of_promotion(e, folder, self.runs)
        records = RECORDS[self.runs[int(run)].service]
        if records.holders_keep_a_place:
            place = folder["place", e.year, run]
        else:
            place = self._leave(e.member_number, e.year, run)
        place.pop("ahead", None)
        key, terms = ("award", e.year, f"{run} {e.key}"), records.promotion_terms(e, self.names)
        if key == self._held(e.member_number, e.year):
            folder[key] = filled(folder[key] | terms)
        else:
            self._grant(e.member_number, key, terms | {"category": place["category"]})
        if e.type is AWARD_BOOKED:
            folder[key]["accepted"] = True

    def on_request(self, e: Event) -> None:
        super().on_request(e)
        for key, row in self.books[e.member_number].items() if e.type is REQUEST_READMITTED else ():
            if key[:2] == ("award", e.year) and self.is_remembered(key, row):
                row["readmitted"] = True
        if e.type is REQUEST_DELETED:
            self._set_aside(e.member_number, e.year)

    def _set_aside(self, member: str, year: int) -> None:
        """A merge removes the lesser request and its places. Its ended awards may not count."""
        for table, when, name in list(self.books[member]):
            if (table, when) == ("place", year):
                self._leave(member, year, name)
            elif (table, when) == ("award", year):
                run, number = name.split()
                same = Award.objects.filter(run=int(run), subsidy_number=int(number))
                if same.filter(Q(readmitted=True) | Q(member__merged_into__isnull=False)).exists():
                    self.books[member][table, year, name]["readmitted"] = UNKNOWN

    def is_remembered(self, key: Key, award: Row) -> bool:
        """Whether an award keeps its member out of the season's next run."""
        left = award["status"] in ("given_up", "revoked") and "readmitted" not in award
        return left and self.books[SITE]["run", 0, key[2].split()[0]]["status"] == "retracted"

    def on_appeal(self, e: Event) -> None:
        if e.type is APPEAL_PLACED:
            facts = Appeal.objects.get(pk=e.key).corrected_facts or {}
            self._move(e, facts["category"])

    def _move(self, e: Event, category: str) -> None:
        run, place = str(e.new("run")), e.new("place")
        before = self._leave(e.member_number, e.year, run)
        if place is not None:
            row = self.lines[run].insert(category, place)
            row |= filled({"ahead": before.get("ahead")})
            self.books[e.member_number]["place", e.year, run] = row

    def finish(self) -> Books:
        for line in self.lines.values():
            line.close_gaps()
        self._give_common_amounts()
        return super().finish()

    def _give_common_amounts(self) -> None:
        """A held subsidy with no amount of its own has its season's, which may have come later."""
        site = self.books[SITE]
        for folder in self.books.values():
            for key, row in folder.items():
                table, year, _name = key
                held = table == "award" and row["status"] == "held"
                if held and TRAITS[self._service_of(key)].direction > 0:
                    common = site["season", year, ""].get("amount")
                    row |= filled({"amount": row.get("amount") or common})
