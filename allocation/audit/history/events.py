"""What followed a publication, read from the trail. replay.py says what each event means."""

from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from allocation.audit.history.names import NOBODY, Register, Weeks
from allocation.audit.history.services import ENDS, OtherService
from allocation.audit.seals.people import NEW_NUMBER, People
from allocation.audit.seals.rows import FACTS, cell
from allocation.audit.stay_tables import category_codes
from allocation.models import Appeal, Run
from allocation.models.seal import Seal
from members.models import Service, Subject, TrailEntry, Verb

Event = dict[str, Any]
FLAGS = {"give_up_asked": "asked", "wants_better": "wants_better"}
OF_THE_SEASON = (
    Subject.REQUEST,
    *(Subject.AWARD, Subject.APPEAL, Subject.PAYMENT, Subject.SEASON, Subject.RUN, Subject.WEEK),
)


def money(amount: object) -> str:
    return f"{Decimal(str(amount)):.2f}"


class History:
    def __init__(self, run: Run, seal: Seal, alias: Mapping[str, str], people: People) -> None:
        self.run, self.seal, self.people = run, seal, people
        self.year = run.rules.year
        self.register = Register(self.year)
        self.codes = category_codes(run)
        self.later: set[str] = set()  # the published runs of later seasons
        self.late, self.last = 0, seal.entry  # recovered requests; the last entry that was read
        self.payments = {str(pk) for pk in self._payments().values_list("pk", flat=True)}
        self.other_service = OtherService(run, alias, people)
        self.events = list(self._read(alias))

    @cached_property
    def weeks(self) -> Weeks:
        """Only a run of stays asks."""
        return Weeks(self.run, self.seal.entry)

    def _payments(self) -> QuerySet[Any]:
        return self.run.season.payments.filter(service=self.run.service)

    def _entries(self) -> QuerySet[TrailEntry]:
        benefits = Q(subject=Subject.BENEFIT, payload__contains=str(self.year))
        active = Q(subject=Subject.MEMBER, payload__contains='"active":') & (
            ~Q(verb=Verb.CREATED) | Q(payload__contains='"active":[null,false]')
        )
        since = Q(subject__in=OF_THE_SEASON, season_year=self.year)
        since |= Q(subject=Subject.RUN, season_year__gt=self.year)
        wanted = benefits | active | NEW_NUMBER | (since & Q(number__gt=self.seal.entry))
        return TrailEntry.objects.filter(wanted).order_by("number")

    def _read(self, alias: Mapping[str, str]) -> Iterator[Event]:
        entries = self._entries()
        for entry in entries.filter(number__lte=self.seal.entry).iterator(5000):
            self.register.follow(entry)
        self.register.alias = dict(alias)
        for entry in entries.filter(number__gt=self.seal.entry).iterator(5000):
            self.last = entry.number
            day = timezone.localdate(entry.at, timezone.get_default_timezone())
            for event in self._of(entry):
                yield {"entry": entry.number, "day": str(day), **event}
                if event["event"] == "retracted":
                    return

    def _of(self, entry: TrailEntry) -> Iterator[Event]:
        number = entry.member_number
        match entry.subject:
            case Subject.MEMBER | Subject.BENEFIT:
                yield from self._of_the_register(entry)
            case Subject.REQUEST if entry.verb == Verb.DELETED:
                self.register.removed = number
            case Subject.AWARD if entry.key:
                member = self.register.name(number)
                for event in self._of_an_award(entry, member):
                    yield {"member": member, **event}
            case Subject.APPEAL if entry.changes.get("run") == [None, self.run.pk]:
                yield from self._of_an_appeal(entry)
            case Subject.PAYMENT:
                yield from self._of_a_payment(entry)
            case Subject.WEEK if self.run.of_stays:
                yield from self._of_a_week(entry)
            case Subject.RUN:
                yield from self._of_a_run(entry)
            case Subject.SEASON if "amount" in entry.changes and not self.run.of_stays:
                yield {"event": "amount", "amount": money(entry.changes["amount"][1] or 0)}

    def _of_the_register(self, entry: TrailEntry) -> Iterator[Event]:
        number, register = entry.member_number, self.register
        before = register.standing(number)
        merged = entry.verb == Verb.MERGED
        both = entry.changes["member_number"] if merged else ()
        lesser = register.alias.get(register.removed) if register.removed in both else None
        register.follow(entry)
        if merged:
            register.removed = ""
        if lesser:
            yield {"event": "merged", "member": lesser, "into": register.name(number)}
        if (entry.subject, entry.verb) == (Subject.MEMBER, Verb.DELETED):
            return  # on the way to a merge
        if (merged or register.standing(number) != before) and number in register.alias:
            yield {"event": "standing", "member": register.name(number)} | register.standing(number)

    def _of_an_award(self, entry: TrailEntry, member: str) -> Iterator[Event]:
        new = {name: values[1] for name, values in entry.changes.items()}
        if entry.verb in (Verb.PROMOTED, Verb.BOOKED):
            if ("week" if self.run.of_stays else "subsidy_number") not in new:
                return
            self.other_service.note_promotion(entry, member)
            if self.run.of_stays:
                yield {"event": entry.verb, "week": self.weeks.name(new["week"], entry)}
            else:
                yield {"event": entry.verb, "number": new["subsidy_number"]}
        elif self.other_service.wrote(entry, member):
            return
        elif entry.verb == Verb.PASSED:
            yield {"event": "passed", "reason": new["reason"]}
        elif entry.verb in ENDS:
            yield {"event": "ended", "how": "lapsed" if new.get("lapsed") else entry.verb}
        elif entry.verb in (Verb.ACCEPTED, Verb.RELEASED):
            yield {"event": entry.verb}
        else:
            yield from ({"event": FLAGS[n], "value": new[n]} for n in new if n in FLAGS)

    def _of_an_appeal(self, entry: TrailEntry) -> Iterator[Event]:
        number, appeal = entry.member_number, Appeal.objects.filter(pk=entry.key).first()
        if appeal is None or not (given := appeal.corrected_facts):
            return  # the place that it gave then shows as unexplained
        recovered = number not in self.register.alias
        if recovered:
            self.late += 1
            self.register.alias[number] = f"R{self.late:06}"
        facts = {name: cell(given[name]) for name in (*FACTS, "service", "withdrawn", "excluded")}
        facts["category"] = self.codes.get(given["category"], NOBODY)
        facts["submitted_at"] = datetime.fromtimestamp(given["submitted_at"], UTC).isoformat()
        member, place = self.register.name(number), entry.changes["place"][1]
        yield {
            "event": "appeal",
            "member": member,
            "fact": appeal.fact,
            "facts": facts,
            "place": place,
        }
        if recovered:
            yield {"event": "standing", "member": member} | self.register.standing(number)

    def _of_a_payment(self, entry: TrailEntry) -> Iterator[Event]:
        new = {name: values[1] for name, values in entry.changes.items()}
        kept: Event = {name: new[name] for name in ("status", "due_back") if name in new}
        kept |= {"amount": money(new["amount"])} if "amount" in new else {}
        if entry.verb == Verb.CHANGED:
            if kept and entry.key in self.payments:
                yield {"event": "payment", "payment": entry.key, "changes": kept}
        elif new.get("service", Service.SUBSIDY) == self.run.service:
            self.payments.add(entry.key)
            member = self.register.name(entry.member_number)
            paid = {"payment": entry.key, "member": member, "batch": new.get("batch")}
            yield {"event": "paid", **paid, "due_back": False, **kept}

    def _of_a_week(self, entry: TrailEntry) -> Iterator[Event]:
        units, closed = (entry.changes.get(name, (0, 0)) for name in ("units", "closed"))
        week = self.weeks.name(entry.key, entry)
        if entry.verb == Verb.CREATED:
            yield {"event": "week", "week": week, "prices": self.weeks.prices(entry)}
        if change := (units[1] or 0) - (units[0] or 0) - (closed[1] - closed[0]):
            yield {"event": "units", "week": week, "change": change}

    def _of_a_run(self, entry: TrailEntry) -> Iterator[Event]:
        if entry.key == str(self.run.pk):
            if entry.verb == Verb.RETRACTED:
                yield {"event": "retracted"}
            elif "added" in entry.changes:
                yield {"event": "added", "count": entry.changes["added"][1]}
        elif entry.season_year != self.year and entry.verb in (Verb.PUBLISHED, Verb.RETRACTED):
            (self.later.add if entry.verb == Verb.PUBLISHED else self.later.discard)(entry.key)
            yield {"event": "final", "value": bool(self.later)}
