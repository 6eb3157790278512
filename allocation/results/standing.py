"""Where one member stands in each season.

Only a published run is read, or the retracted one under which the member's stay had begun.
"""

import json
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from enum import StrEnum
from functools import cache, cached_property, lru_cache
from typing import Any

from django.db import connection
from django.db.models import QuerySet
from django.db.models.expressions import RawSQL
from django.http import Http404
from django.utils import timezone

from allocation.engine import Entry, Rules
from allocation.engine.eligibility import ineligibility
from allocation.models import Appeal, Award, Outcome, Request
from allocation.models.award import entry_from_json
from allocation.models.decision import ENTRY_FIELDS
from allocation.models.services import TRAITS
from allocation.models.stored_rules import rules_from_json
from allocation.results import award_life as life
from allocation.results.applications import File
from allocation.results.history import benefits_from_elsewhere
from allocation.results.holds import (
    CHANGED_ANSWERS,
    UNCHECKED_FILE,
    causes_in,
    has_cause,
    hold_flags,
)
from allocation.results.money.balances import Balance, own_balances
from members.base.prepared import planned_once
from members.base.season_keys import SUMMER, SeasonKey, key_for
from members.models import Member, Service
from members.register.foundation import year_label

STAYS = "EXISTS (SELECT 1 FROM allocation_residence h WHERE h.season_id = s.id)"
DECIDING = f"""CASE WHEN q.service IS NULL OR q.service = 'resort' AND NOT {STAYS}
    THEN 'subsidy' ELSE q.service END"""
# Everyone asks for this at once on results day, and the ORM takes longer to compose it than the
# database takes to answer. One statement also sees one moment, whatever is published meanwhile.
# `+ 0` keeps SQLite on the member's index, and off the run's, which spans thousands of rows.
QUERY = f"""
SELECT s.id AS season_id, s.year, s.programme,
       s.opens, s.closes, COALESCE(a.amount, s.amount) AS amount,
       s.cancelled_at, s.cancellation_reason, s.offer_days, s.results_expected, s.payment_expected,
       s.subsidies IS NULL AS no_limit,
       COALESCE(CAST(s.criteria AS TEXT), '') NOT LIKE %(no_levels)s AS has_levels,
       COALESCE(CAST(s.criteria AS TEXT), '') LIKE %(questions)s AS has_questions,
       COALESCE(CAST(s.criteria AS TEXT), '') LIKE %(documents)s AS has_documents,
       s.criteria IS NOT NULL AS own_criteria, {STAYS} AS has_stays,
       q.member_id, q.service, q.submitted_at AS sent, q.withdrawn,
       EXISTS (SELECT 1 FROM allocation_wish w WHERE w.request_id = q.id) AS wished,
       EXISTS (SELECT 1 FROM allocation_run x WHERE x.season_id = s.id
               AND x.status = 'retracted' AND x.retracted_at >= q.submitted_at
               AND x.service = {DECIDING}) AS retracted,
       EXISTS (SELECT 1 FROM allocation_run x WHERE x.season_id = s.id
               AND x.status = 'published') AS any_published,
       (SELECT t.id FROM allocation_call t WHERE t.member_id = %(member)s
        AND t.season_id = s.id) AS call_id,
       (SELECT t.id FROM allocation_story t WHERE t.member_id = %(member)s
        AND t.season_id = s.id AND t.kind <> '') AS untold_story_id,
       EXISTS (SELECT 1 FROM allocation_appeal c WHERE c.member_id = %(member)s
               AND c.season_id + 0 = s.id AND c.answered_at IS NOT NULL) AS has_answers,
       EXISTS (SELECT 1 FROM allocation_seal z WHERE z.run_id = r.id) AND NOT d.late AS sealed,
       EXISTS ({{benefits_from_elsewhere}}) AS benefited,
       CAST(r.frozen_rules AS TEXT) AS frozen_rules,
       d.id AS decision_id, d.outcome, d.exclusion_reason, p.place,
       (SELECT o.reason FROM allocation_passedover o WHERE o.decision_id = d.id
        ORDER BY o.id DESC LIMIT 1) AS passed_over,
       a.id AS award_id, a.status AS award_status, a.end_reason AS award_end_reason,
       a.subsidy_number, a.promoted, a.answer_by, a.latest_answer,
       a.accepted_at IS NOT NULL AS accepted, a.give_up_asked_at IS NOT NULL AS give_up_asked,
       ({{hold_flags}}) AS hold_flags,
       e.status AS "left", e.end_reason, e.lapsed, e.attendance AS left_attendance,
       m.status AS payment, m.rib AS paid_to,
       EXISTS (SELECT 1 FROM allocation_payment k WHERE k.member_id = %(member)s
               AND k.season_id + 0 = s.id) AS has_payments,
       EXISTS (SELECT 1 FROM allocation_payment k WHERE k.member_id = %(member)s
               AND k.status = 'returned') AS had_a_return,
       (SELECT CAST(c.corrected_facts AS TEXT) FROM allocation_appeal c
        WHERE c.member_id = %(member)s AND c.run_id + 0 = r.id AND c.corrected_facts IS NOT NULL
        AND (a.admitted_facts IS NULL OR c.answered_at > a.created_at)
        ORDER BY c.answered_at DESC, c.id DESC LIMIT 1) AS corrected_facts,
       CAST(a.admitted_facts AS TEXT) AS admitted_facts,
       CAST(d.facts AS TEXT) AS further_facts, d.lot_token,
       {", ".join(f"d.{name} AS entry_{name}" for name in ENTRY_FIELDS)}
FROM allocation_season s
LEFT JOIN allocation_request q ON q.season_id = s.id AND q.member_id = %(member)s
LEFT JOIN allocation_run r ON r.season_id = s.id AND r.service = {DECIDING}
    AND (r.status = 'published' OR r.status = 'retracted' AND EXISTS (
        SELECT 1 FROM allocation_award x WHERE x.member_id = %(member)s
        AND x.run_id + 0 = r.id AND x.status = 'held'))
LEFT JOIN allocation_decision d ON d.run_id = r.id AND d.member_id = %(member)s
LEFT JOIN allocation_place p ON p.decision_id = d.id
LEFT JOIN allocation_award a ON a.id = (
    SELECT MAX(x.id) FROM allocation_award x WHERE x.member_id = %(member)s AND x.run_id + 0 = r.id)
LEFT JOIN allocation_award e ON e.id = (
    SELECT MAX(x.id) FROM allocation_award x WHERE x.member_id = %(member)s
    AND x.season_id + 0 = s.id AND x.status IN ('given_up', 'revoked') AND NOT x.readmitted)
LEFT JOIN allocation_payment m ON m.id = (
    SELECT MAX(k.id) FROM allocation_payment k WHERE k.member_id = %(member)s
    AND k.season_id + 0 = s.id AND k.service = q.service AND k.amount >= 0
    AND k.status NOT IN ('void', 'written_off'))
ORDER BY s.year DESC, s.opens DESC, s.id DESC
"""


class State(StrEnum):
    UPCOMING = "upcoming"
    OPEN = "open"
    NO_REQUEST = "no_request"
    RECEIVED = "received"
    WITHDRAWN = "withdrawn"
    RESORT = "resort"
    RETRACTED = "retracted"
    CANCELLED = "cancelled"
    SELECTED = "selected"
    PINNED = "pinned"
    PROMOTED = "promoted"
    GIVEN_UP = "given_up"
    REVOKED = "revoked"
    WAITING = "waiting"
    INELIGIBLE = "ineligible"


@dataclass
class Standing:
    """One row of `QUERY`. Each field takes the column of the same name."""

    season_id: int
    year: int
    opens: datetime
    closes: datetime
    amount: Decimal | None
    cancelled_at: datetime | None
    cancellation_reason: str
    service: str | None
    sent: datetime | None
    withdrawn: bool | None
    wished: bool
    retracted: bool
    any_published: bool  # of either service
    has_stays: bool
    unread: bool  # There is news which the member has not opened, nor heard from staff.
    sealed: bool | None  # the member's result is under a seal
    benefited: bool
    frozen_rules: str | None
    decision_id: int | None
    outcome: str | None
    exclusion_reason: str | None
    place: int | None
    award_id: int | None
    award_status: str | None
    subsidy_number: int | None
    promoted: bool | None
    give_up_asked: bool
    award_end_reason: str | None
    passed_over: str | None  # the reason, the last time
    left: str | None  # how an award of this season ended, under any of its publications
    end_reason: str | None
    lapsed: bool | None
    left_attendance: str | None
    offer_days: int | None
    results_expected: date | None
    payment_expected: date | None
    accepted: bool
    answer_by: datetime | None
    latest_answer: datetime | None
    hold_flags: int | None
    payment: str | None  # the status of the latest
    paid_to: str | None
    member_id: int | None
    has_payments: bool
    had_a_return: bool  # in any season
    corrected_facts: str | None
    own_criteria: bool
    further_facts: str | None
    lot_token: str | None
    frozen_facts: tuple[Any, ...]  # the `entry_…` columns, in the order of `ENTRY_FIELDS`
    call_id: int | None = None
    untold_story_id: int | None = None
    has_answers: bool = False  # to appeals
    programme: str = SUMMER
    admitted_facts: str | None = None
    no_limit: bool = False
    has_levels: bool = True
    has_questions: bool = False
    has_documents: bool = False

    @property
    def key(self) -> str:
        return key_for(self.year, self.programme)

    @property
    def label(self) -> str:
        """As `Season.label`."""
        return year_label(self.year, self.programme)

    @property
    def published(self) -> bool:
        return self.frozen_rules is not None

    @cached_property
    def is_open(self) -> bool:
        over = self.any_published or self.cancelled_at
        return not over and self.opens <= timezone.now() < self.closes

    @property
    def has_request(self) -> bool:
        return self.sent is not None and not self.withdrawn

    @property
    def asks(self) -> bool:
        """As `Season.asks`."""
        return bool(self.has_questions or self.has_documents)

    @cached_property
    def file(self) -> File | None:
        """That of the member's request. It costs queries only in a season that asks."""
        if not (self.asks and self.has_request):
            return None
        own = Request.objects.filter(season=self.season_id, member=self.member_id or 0)
        request = own.select_related("season", "member").first()
        return File(request) if request else None

    @property
    def awaits_file(self) -> bool:
        return has_cause(self.hold_flags or 0, UNCHECKED_FILE)

    @property
    def in_doubt(self) -> bool:
        return has_cause(self.hold_flags or 0, CHANGED_ANSWERS)

    @property
    def held_for_its_file(self) -> bool:
        return self.awaits_file or self.in_doubt

    @property
    def has_voucher(self) -> bool:
        """For a stay. None is valid while the stay is on hold for its file."""
        return bool(self.holds_award and self.accepted and not self.held_for_its_file)

    @cached_property
    def corrected_by_staff(self) -> bool:
        """Whether the last change to the facts in force came from staff, and from no appeal."""
        if not (self.asks and self.corrected_facts):
            return False
        own = Appeal.objects.filter(season=self.season_id, member=self.member_id or 0)
        last = own.filter(corrected_facts__isnull=False).latest("answered_at", "pk")
        return last.status == Appeal.Status.CORRECTED

    @property
    def left_to_others(self) -> bool:
        """A request for a stay, in a season whose stays somebody else hands out."""
        return self.service == Service.RESORT and not self.has_stays

    @property
    def deciding(self) -> str:
        """The service whose run answers the request, as `Season.service_deciding` gives it."""
        return Service.SUBSIDY if self.left_to_others or not self.service else self.service

    @property
    def of_stay(self) -> bool:
        """For the pages that only stays have."""
        return self.deciding == Service.RESORT

    @cached_property
    def stay(self) -> Award | None:
        """The last stay that this publication gave, held or not. It costs a query."""
        if not (self.of_stay and self.award_id):
            return None
        place = ("week__residence__centre", "week__residence__type")
        return Award.objects.select_related(*place).get(pk=self.award_id)

    @cached_property
    def replaced_stay(self) -> Award | None:
        """The stay that a closure cancelled, if the member now holds another in its place."""
        stay = self.stay
        if stay is None or not (self.holds_award and stay.promoted):
            return None
        cancelled = Award.objects.filter(
            member=stay.member_id, run=stay.run_id, status=Award.Status.CANCELLED
        )
        place = ("week__residence__centre", "week__residence__type")
        return cancelled.select_related(*place).order_by("pk").last()

    @property
    def put_back(self) -> bool:
        """The member gave their award up, and a director put them at the head of the line."""
        return self.award_status == Award.Status.GIVEN_UP and self.place is not None

    @property
    def offer_open(self) -> bool:
        return self.holds_award and not self.accepted

    @cached_property
    def balances(self) -> list[Balance]:
        """The season's, for either service. They cost queries only once there is a payment."""
        if self.member_id is None or not self.has_payments:
            return []
        return own_balances(self.member_id, self.season_id)

    @property
    def balance(self) -> Balance | None:
        """That of the service which the member asked for."""
        return next((each for each in self.balances if each.service == self.service), None)

    @property
    def owed(self) -> Decimal:
        """What is to be paid back, by the member or to them."""
        return sum((balance.to_return for balance in self.balances), Decimal(0))

    @property
    def keeps_money(self) -> bool:
        """Whether they have money of this season's subsidies, which makes the year a benefit."""
        return any(balance.pays_member and balance.moved > 0 for balance in self.balances)

    def on_hold(self, member: Member) -> bool:
        return bool(self.hold_flags)

    def situation(self, member: Member, standings: list["Standing"]) -> life.Situation:
        """For the award that is held, with what this row knows, so that buttons cost no query."""
        award = self.stay or Award(
            pk=self.award_id, season_id=self.season_id, answer_by=self.answer_by
        )
        award.member = member
        return life.Situation(
            award,
            state=life.State.OFFERED if self.offer_open else life.State.ACCEPTED,
            give_up_asked=self.give_up_asked,
            holds=causes_in(self.hold_flags or 0),
            paid=bool(self.accepted and self.balance and self.balance.moved > 0),
            final=self.superseded(standings),
            has_a_better_wish=self.stay is not None and life.can_do_better(self.stay),
        )

    @property
    def holds_award(self) -> bool:
        return self.award_status == Award.Status.HELD

    @property
    def rules(self) -> Rules:
        assert self.frozen_rules
        return _rules(self.frozen_rules)

    @cached_property
    def entry(self) -> Entry:
        """The facts that count now: the run's, as upheld appeals have corrected them."""
        if later := self.corrected_facts or self.admitted_facts:
            return entry_from_json(json.loads(later))
        facts = dict(zip(ENTRY_FIELDS, self.frozen_facts, strict=True))
        facts["submitted_at"] = int(_utc(facts["submitted_at"]).timestamp())
        further = json.loads(self.further_facts) if self.further_facts else {}
        return Entry(**facts, facts=further, lot_token=self.lot_token or "")

    @cached_property
    def reason(self) -> str | None:
        return ineligibility(self.entry, self.rules) if self.decision_id else None

    @property
    def decided(self) -> bool:
        return self.decision_id is not None

    @property
    def scored(self) -> bool:
        return self.decided and self.reason is None

    @cached_property
    def state(self) -> State:
        if self.cancelled_at and not self.published:
            return State.CANCELLED
        if self.sent is None:
            if self.is_open:
                return State.OPEN
            early = not self.published and timezone.now() < self.opens
            return State.UPCOMING if early else State.NO_REQUEST
        if self.withdrawn and not self.holds_award:
            return State.WITHDRAWN
        if self.left_to_others:
            return State.RESORT
        if self.left and self.award_status is None:
            return State(self.left)
        if self.decision_id is None:
            return State.RETRACTED if self.retracted else State.RECEIVED
        if self.award_status in (None, Award.Status.CANCELLED):
            return State.INELIGIBLE if self.place is None else State.WAITING
        if self.put_back:
            return State.WAITING
        if not self.holds_award:
            return State(str(self.award_status))
        if self.promoted:
            return State.PROMOTED
        return State.PINNED if self.outcome == Outcome.PINNED else State.SELECTED

    def superseded(self, standings: list["Standing"]) -> bool:
        own = (other for other in standings if other.programme == self.programme)
        return any(other.any_published and other.year > self.year for other in own)

    def may_appeal(self, standings: list["Standing"]) -> bool:
        """As `appeal_blockers` decides it, without its queries."""
        over = self.state == State.CANCELLED or self.superseded(standings)
        return self.state != State.UPCOMING and not over


@cache
def status_query() -> tuple[str, dict[str, Any]]:
    """`QUERY` with its constants. The ORM writes the parts that other modules define."""
    # The doubled percent sign becomes a single one when the constants are named below.
    member = RawSQL("%%(member)s", ())
    season = (RawSQL("s.year", ()), RawSQL("s.programme", ()))
    benefits = benefits_from_elsewhere(*season).filter(member=member)
    parts: dict[str, QuerySet[Any]] = {
        "hold_flags": Award.objects.filter(pk=RawSQL("a.id", ())).values_list(hold_flags()),
        "benefits_from_elsewhere": benefits.values("member"),
    }
    # Both databases write JSON with this spacing, and escape the quotes within a name.
    texts, constants = {}, {"no_levels": '%"levels": []%'}
    constants |= {"questions": '%"questions": [%', "documents": '%"documents": [%'}
    for part, query in parts.items():
        sql, values = query.query.sql_with_params()
        named = {f"{part}_{index}": value for index, value in enumerate(values)}
        texts[part] = sql % tuple(f"%({name})s" for name in named)
        constants.update(named)
    return QUERY.format(**texts), constants


def standings_of(member: Member) -> list[Standing]:
    """One for every season, the newest first."""
    sql, constants = status_query()
    with planned_once(), connection.cursor() as cursor:
        cursor.execute(sql, constants | {"member": member.pk})
        names = [column[0] for column in cursor.description]
        return [_standing(dict(zip(names, row, strict=True))) for row in cursor.fetchall()]


def _standing(row: dict[str, Any]) -> Standing:
    for name in ("opens", "closes", "sent", "answer_by", "latest_answer"):
        if row[name]:
            row[name] = _utc(row[name])
    if row["service"] and TRAITS[row["service"]].direction < 0:
        row["amount"] = None  # The season's amount is one that the foundation pays.
    frozen_facts = tuple(row.pop(f"entry_{name}") for name in ENTRY_FIELDS)
    unread = bool(row["call_id"] or row["untold_story_id"])
    return Standing(**row, unread=unread, frozen_facts=frozen_facts)


def standing_in(standings: list[Standing], year: SeasonKey) -> Standing:
    for standing in standings:
        if standing.key == str(year):
            return standing
    raise Http404


def _utc(moment: datetime) -> datetime:
    """SQLite gives times without their zone."""
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


@lru_cache(maxsize=64)
def _rules(stored: str) -> Rules:
    return rules_from_json(json.loads(stored))
