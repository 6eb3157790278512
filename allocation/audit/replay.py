"""What followed a publication, played again by the rules. verify.py runs it.

Each event is judged against the state that the earlier ones left, and then taken as it stands, so
that one wrong event gives one fault. Standard library only.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

Row = dict[str, Any]
Faults = Iterator[str]
MOVED = ("sent", "paid")  # the statuses of money that has changed hands
HOLDERS_ONLY = ("accepted", "released", "asked", "ended", "wants_better", "attendance", "begun")
ABOUT_MONEY = ("amount", "paid_earlier", "paid", "payment")


class Ledger:
    """What both services share. Each `on_…` method plays one kind of event."""

    def __init__(
        self, rules: Row, rows: dict[str, Row], order: Callable[[Row], Any], sealed: Row
    ) -> None:
        """`rows` holds each member's facts and decision. `order` gives None to the ineligible."""
        self.rules, self.rows, self.order = rules, rows, order
        self.amount, self.offers = sealed["amount"], bool(sealed["offer_days"])
        self.final = False
        self.awards: dict[str, Row] = {}  # those that are held, by member
        self.payments: dict[str, Row] = {}
        self.paid_to: dict[str, list[Row]] = defaultdict(list)
        self.agreed: dict[str, list[Row]] = defaultdict(list)  # the terms accepted earlier
        self.gave_up: set[str] = set()
        self.ahead: set[str] = set()  # their stay was cancelled, or a director put them back
        self.causes = {
            "inactive": {m for m, row in rows.items() if row["active"] != "true"},
            "already_benefited": {
                m for m, row in rows.items() if row["benefited_this_year"] == "true"
            },
        }

    def play(self, event: Row) -> list[str]:
        member = event.get("member")
        if member and member not in self.rows and event["event"] not in ("appeal", "paid_earlier"):
            return [f"{member} has no request"]
        if event["event"] in HOLDERS_ONLY and member not in self.awards:
            return [f"{member} holds no award"]
        handler = getattr(self, f"on_{event['event']}", None)
        return list(handler(event) or ()) if handler else ["there is no such event"]

    def grant(self, member: str, **terms: Any) -> None:
        accepted = not self.offers
        self.awards[member] = {"accepted": accepted, "excused": set(), "asked": False, **terms}

    def carry_acceptance(self, member: str) -> None:
        """A holder who accepted the same thing before a retraction is not asked again."""
        award = self.awards[member]
        for terms in self.agreed.get(member, ()):
            same_week = not terms or terms["week"] == award.get("week")
            if same_week and terms.get("amount") in (None, self.worth(member)):
                award["accepted"] = True

    def obstacles(self, member: str) -> list[str]:
        return [cause for cause, members in self.causes.items() if member in members]

    def has_accepted(self, member: str) -> bool:
        return bool(self.awards[member]["accepted"])

    def waits_for_staff(self, member: str) -> bool:
        award = self.awards[member]
        return bool(set(self.obstacles(member)) - award["excused"] or award["asked"])

    def money(self, member: str, statuses: tuple[str, ...]) -> list[Row]:
        return [each for each in self.paid_to[member] if each["status"] in statuses]

    def moved(self, member: str) -> Fraction:
        """What went the service's own way, less refunds: those are payments below 0."""
        gross = sum(map(_amount, self.money(member, MOVED)), Fraction(0))
        # Before refunds were payments of their own, a payment noted how much of it came back.
        return gross - sum(Fraction(each.get("given_back", 0)) for each in self.paid_to[member])

    def due(self, member: str) -> Fraction:
        held = member in self.awards and self.has_accepted(member)
        return Fraction(self.worth(member) or 0) if held else Fraction(0)

    def written_off(self, member: str) -> Fraction:
        return sum(map(_amount, self.money(member, ("written_off",))), Fraction(0))

    def remaining(self, member: str) -> Fraction:
        """The balance: above 0 it is still to pay, and below 0 it must go back."""
        difference = self.due(member) - self.moved(member)
        if difference >= 0:
            return difference
        return min(difference + self.written_off(member), Fraction(0))

    def left_to_pay(self, member: str) -> Fraction:
        return self.remaining(member)

    def on_standing(self, event: Row) -> None:
        """The register changed: the member is inactive, or had a service, or no longer."""
        member = event["member"]
        for cause, members in self.causes.items():
            if event[cause]:
                members.add(member)
            else:
                members.discard(member)
                self.awards.get(member, {}).get("excused", set()).discard(cause)

    def on_final(self, event: Row) -> None:
        self.final = event["value"]

    def on_agreed(self, event: Row) -> None:
        """An acceptance from before a retraction. Older bundles give no terms, and any will do."""
        self.agreed[event["member"]].append(event.get("terms", {}))
        if event["member"] in self.awards:
            self.carry_acceptance(event["member"])

    def on_accepted(self, event: Row) -> None:
        self.awards[event["member"]]["accepted"] = True

    def on_released(self, event: Row) -> None:
        self.awards[event["member"]]["excused"] = set(self.obstacles(event["member"]))

    def on_asked(self, event: Row) -> None:
        self.awards[event["member"]]["asked"] = event["value"]

    def on_ended(self, event: Row) -> Faults:
        member = event["member"]
        if event["how"] == "lapsed" and self.awards[member]["accepted"]:
            yield f"{member} had accepted, so the offer could not lapse"
        yield from self.vacate(member, event["how"])
        del self.awards[member]
        if event["how"] in ("given_up", "lapsed"):
            self.gave_up.add(member)

    def on_put_back(self, event: Row) -> Faults:
        """A director put someone who gave up by mistake at the head of their line."""
        member = event["member"]
        if member not in self.gave_up or self.final:
            yield f"{member} could not be put back in line"
            return
        self.gave_up.remove(member)
        if (place := self.put_at_head(member)) != event["place"]:
            yield f"{member} was given the place {event['place']}, but earned {place}"

    def on_passed(self, event: Row) -> Faults:
        if self.obstacles(event["member"])[:1] != [event["reason"]]:
            yield f"{event['member']} was passed over as {event['reason']}, which was not so"

    def on_appeal(self, event: Row) -> Faults:
        member, facts = event["member"], event["facts"]
        if (old := self.rows.get(member)) is None:
            if event["fact"] != "request":
                yield f"{member} has no request"
        elif others := sorted(n for n in facts if facts[n] != old[n] and not _contests(event, n)):
            yield f"{member} contested {event['fact']}, but {', '.join(others)} changed"
        self.rows[member] = {"member": member, "position": len(self.rows), **(old or {}), **facts}
        if (place := self.take_place(member)) != event["place"]:
            yield f"{member} was given the place {event['place']}, but earned {place}"

    def on_merged(self, event: Row) -> Faults:
        """One person had two requests. This one goes with its place, and its payments move."""
        member, into = event["member"], event["into"]
        if member in self.awards:
            yield f"{member} was merged away while holding an award"
        self.leave_line(member)
        for payment in self.paid_to.pop(member, []):
            payment["member"] = into
            self.paid_to[into].append(payment)

    def on_retracted(self, event: Row) -> Faults:
        if self.final:
            yield "the season was final"
        self.final = True
        self.awards.clear()
        self.clear_line()

    def on_paid_earlier(self, event: Row) -> None:
        self.payments[event["payment"]] = payment = dict(event)
        self.paid_to[event["member"]].append(payment)

    def on_paid(self, event: Row) -> Faults:
        """A payment, a refund or a write-off. None may exceed what the balance leaves for it."""
        member, amount = event["member"], Fraction(event["amount"])
        if event["status"] == "written_off":
            yield from self.recovery_faults(member, abs(amount), "is let off")
        elif amount < 0:
            yield from self.recovery_faults(member, -amount, "has a refund of")
        elif member not in self.awards:
            yield f"{member} holds no award"
        elif self.waits_for_staff(member):
            yield f"the award of {member} is on hold"
        elif not self.has_accepted(member):
            yield f"{member} has not accepted"
        else:
            left = self.left_to_pay(member)
            # A batch pays the whole balance. Other payments may come in parts.
            if amount > left or (event.get("batch") and amount != left):
                yield f"{member} has a payment of {_mad(amount)}, but {_mad(left)} was left to pay"
        self.on_paid_earlier(event)

    def recovery_faults(self, member: str, amount: Fraction, what: str) -> Faults:
        too_much = max(-self.remaining(member), Fraction(0))
        if amount > too_much:
            yield f"{member} {what} {_mad(amount)}, but only {_mad(too_much)} was to go back"

    def on_payment(self, event: Row) -> Faults:
        """A payment was marked as paid, as returned or as void, or part of it was given back."""
        payment = self.payments[event["payment"]]
        if "amount" in event["changes"] and Fraction(payment["amount"]):
            yield f"the amount paid to {payment['member']} was changed"
        payment.update(event["changes"])

    # What each service supplies.
    vacate: Callable[[str, str], Faults]
    take_place: Callable[[str], int | None]
    put_at_head: Callable[[str], int | None]
    leave_line: Callable[[str], None]
    clear_line: Callable[[], None]
    worth: Callable[[str], str | None]  # a holder's amount, or their price


class Subsidies(Ledger):
    def __init__(self, *common: Any) -> None:
        super().__init__(*common)
        self.count = self.rules["subsidies"]
        # verify.py replaces this with what the season's criteria give for a member's facts.
        self.own_amount: Callable[[Row], str] = lambda _row: ""
        self.shares = {code: Fraction(share) for code, share in self.rules["shares"]}
        self.lines: dict[str, list[str]] = defaultdict(list)
        self.last_category: dict[int, str] = {}  # by subsidy number
        self.dead: set[int] = set()  # ended in a final season
        self.had_one: set[str] = set()
        for member, row in self.rows.items():
            if row["subsidy_number"]:
                self.give(member, int(row["subsidy_number"]))
            elif row["outcome"] == "waiting":
                self.lines[row["category"]].append(member)

    def give(self, member: str, number: int) -> None:
        self.last_category[number] = category = self.rows[member]["category"]
        self.had_one.add(member)
        self.grant(member, number=number, category=category)
        self.carry_acceptance(member)
        if self.moved(member) > 0:  # it stays accepted even if that money comes back
            self.awards[member]["accepted"] = True

    def leave_line(self, member: str) -> None:
        self.ahead.discard(member)
        for line in self.lines.values():
            if member in line:
                line.remove(member)

    def next_call(self) -> tuple[str, int] | None:
        """Who is owed which subsidy now, if anyone is."""
        taken = self.dead | {award["number"] for award in self.awards.values()}
        number = next((n for n in range(1, self.count + 1) if n not in taken), None)
        fronts = {}
        for code in (*self.shares, *sorted(self.lines.keys() - self.shares.keys())):
            if first := next((m for m in self.lines[code] if not self.obstacles(m)), None):
                fronts[code] = first
        if self.final or number is None or not fronts:
            return None
        if number > self.rules["subsidies"] and number not in self.last_category:
            held = Counter(award["category"] for award in self.awards.values())
            code = max(fronts, key=lambda c: Fraction(self.shares.get(c, 0), 2 * held[c] + 1))
            return fronts[code], number
        best = min(fronts.values(), key=lambda member: self.order(self.rows[member]))
        return fronts.get(self.last_category.get(number, ""), best), number

    def on_promoted(self, event: Row) -> Faults:
        member, number, right = event["member"], event["number"], self.next_call()
        if right != (member, number):
            owed = f"{right[0]} was owed subsidy {right[1]}" if right else "nobody was owed one"
            yield f"{member} was given subsidy {number}, but {owed}"
        self.leave_line(member)
        self.give(member, number)

    def on_added(self, event: Row) -> Faults:
        if self.final or event["count"] < 1:
            yield "no subsidies could be added"
        self.count += event["count"]

    def on_amount(self, event: Row) -> Faults:
        if self.amount is not None:
            yield f"the amount was sealed as {self.amount}"
        else:
            self.amount = event["amount"]

    def vacate(self, member: str, how: str) -> Faults:
        if how == "cancelled":
            yield "only a stay can be cancelled"
        if self.final:
            self.dead.add(self.awards[member]["number"])

    def take_place(self, member: str) -> int | None:
        key, line = self.order(self.rows[member]), self.lines[self.rows[member]["category"]]
        if member in self.ahead and key is not None:
            return line.index(member) + 1 if member in line else self.put_at_head(member)
        self.leave_line(member)
        if member in self.had_one or key is None:
            return None
        before = sum(other in self.ahead or self.order(self.rows[other]) < key for other in line)
        line.insert(before, member)
        return before + 1

    def put_at_head(self, member: str) -> int | None:
        self.leave_line(member)
        line = self.lines[self.rows[member]["category"]]
        before = sum(other in self.ahead for other in line)
        line.insert(before, member)
        self.ahead.add(member)
        return before + 1

    def clear_line(self) -> None:
        self.lines.clear()

    def worth(self, member: str) -> str | None:
        return self.own_amount(self.rows[member]) or self.amount

    def has_accepted(self, member: str) -> bool:
        """A subsidy that has been paid counts as accepted."""
        return super().has_accepted(member) or self.moved(member) > 0

    def holders(self) -> dict[str, str]:
        return {member: f"subsidy {award['number']}" for member, award in self.awards.items()}

    def places(self) -> dict[str, str]:
        lines = self.lines.items()
        return {m: f"{code} {n}" for code, line in lines for n, m in enumerate(line, 1)}


class Stays(Ledger):
    """A week is named by its centre, its type and its arrival, with ` | ` between."""

    def __init__(
        self,
        units: dict[str, int],
        prices: dict[str, dict[str, str]],
        wishes: dict[str, list[list[str]]],
        day: str,
        *common: Any,
    ) -> None:
        super().__init__(*common)
        self.free, self.wishes, self.today = Counter(units), wishes, day
        self.prices, self.published = prices, set(units)
        self.pays_as = {member: row["category"] for member, row in self.rows.items()}
        # A season recorded after the fact has no calendar.
        self.dated = any(week[-10:] >= day for week in units)
        self.turns = {m: int(row["turn"] or 0) for m, row in self.rows.items() if row["rank"]}
        self.left: set[str] = set()
        # A seal that states no calendar is older than its rules. Such a season may have run
        # partly by the earlier ones, so where the two differ, either is right.
        self.strict = False
        self.keeps_turn = False  # during an appeal that leaves the score no worse
        for member, row in self.rows.items():
            if row["arrival"]:
                week = " | ".join((row["centre"], row["type"], row["arrival"]))
                self.house(member, week, int(row["wish"] or 0))

    def follow_the_calendar(self, dated: bool, events: list[Row]) -> list[str]:
        """`dated` is false for a record of the past. Returns who was given a begun week."""
        self.strict, self.dated = True, dated
        guests = {event["member"] for event in events if event["event"] == "begun"}
        return [
            f"{member} was given {award['week']}"
            for member, award in self.awards.items()
            if self.has_begun(award["week"]) and member not in guests
        ]

    def has_begun(self, week: str) -> bool:
        return self.dated and week[-10:] <= self.today

    def on_begun(self, event: Row) -> Faults:
        """The stay had begun under an earlier publication, and is a pin in this one."""
        member, award = event["member"], self.awards[event["member"]]
        if not self.has_begun(award["week"]):
            yield f"the stay of {member} had not begun"
        award.update(accepted=True, price=event["price"])

    def on_attendance(self, event: Row) -> None:
        self.awards[event["member"]]["attendance"] = event["value"]

    def play(self, event: Row) -> list[str]:
        self.today = event["day"]
        return super().play(event)

    def house(self, member: str, week: str, wish: int) -> None:
        if award := self.awards.get(member):
            self.free[award["week"]] += 1
            award.update(week=week, wish=wish, wants_better=wish != 1)
        else:
            self.grant(member, week=week, wish=wish, wants_better=False)
        prices = self.prices.get(week, {})
        self.awards[member]["price"] = prices.get(self.pays_as.get(member, "*"), prices.get("*"))
        if not award:
            self.carry_acceptance(member)
        self.free[week] -= 1
        self.ahead.discard(member)

    def is_free(self, week: str, lenient: bool = False) -> bool:
        """The earlier rules, which are `lenient`, still gave a week on its arrival day."""
        on_the_day = lenient and week[-10:] == self.today
        return self.free[week] > 0 and (on_the_day or not self.has_begun(week))

    def hopes(self, member: str, lenient: bool = False) -> list[list[str]]:
        """The wishes that would beat what they have."""
        wishes, award = self.wishes.get(member, []), self.awards.get(member)
        if not award:
            return [] if self.obstacles(member) else wishes
        paid = self.received(member) > 0
        if paid or not award["wants_better"] or self.waits_for_staff(member):
            return []
        if self.has_begun(award["week"]) and not lenient:
            return []
        better = wishes[: award["wish"] - 1] if award["wish"] else wishes
        return [[week for week in weeks if week != award["week"]] for weeks in better]

    def next_call(self, lenient: bool = False) -> tuple[str, str, int] | None:
        """Who is owed which week, and as which wish, if anyone is."""
        free = set() if self.final else {week for week in self.free if self.is_free(week, lenient)}
        line = sorted(
            self.turns, key=lambda m: (m not in self.ahead, self.turns[m], self.rows[m]["position"])
        )
        for member in line:
            for wish, weeks in enumerate(self.hopes(member, lenient), 1):
                for week in weeks:
                    if week in free:
                        return member, week, wish
        return None

    def on_promoted(self, event: Row) -> Faults:
        member, week, right = event["member"], event["week"], self.next_call()
        if not self.strict and (right is None or right[:2] != (member, week)):
            right = self.next_call(lenient=True)
        if right is None or right[:2] != (member, week):
            owed = f"{right[0]} was owed {right[1]}" if right else "nobody was owed a week"
            yield f"{member} was given {week}, but {owed}"
        self.house(member, week, right[2] if right else 0)

    def on_booked(self, event: Row) -> Faults:
        member, week = event["member"], event["week"]
        if member not in self.turns or member in self.awards or self.obstacles(member):
            yield f"{member} was not waiting for a stay"
        elif self.final or not self.is_free(week, lenient=not self.strict):
            yield f"{member} booked {week}, which had no free unit"
        elif (right := self.next_call()) and right[1] == week:
            yield f"{member} booked {week}, which {right[0]} was owed"
        self.house(member, week, 0)
        self.awards[member]["accepted"] = True

    def on_wants_better(self, event: Row) -> None:
        self.awards[event["member"]]["wants_better"] = event["value"]

    def on_week(self, event: Row) -> Faults:
        """A week was added. Its units follow."""
        if event["week"] in self.published:
            yield f"{event['week']} was on offer already, and its prices cannot change"
        self.prices[event["week"]] = event["prices"]

    def on_units(self, event: Row) -> None:
        self.free[event["week"]] += event["change"]

    def is_a_fact(self, member: str) -> bool:
        award = self.awards[member]
        return self.strict and award["accepted"] and self.has_begun(award["week"])

    def vacate(self, member: str, how: str) -> Faults:
        week = self.awards[member]["week"]
        excused = self.awards[member].get("attendance") == "excused"
        if self.is_a_fact(member) and not excused:
            yield f"the stay of {member} ended after it had begun"
        if how == "cancelled":
            guests = [m for m, award in self.awards.items() if award["week"] == week]
            last = max(
                reversed(guests), key=lambda m: (not self.is_a_fact(m), self.turns.get(m, 0))
            )
            if self.free[week] >= 0:
                yield f"the stay of {member} was cancelled, though it still fitted"
            elif last != member:
                yield f"the stay of {member} was cancelled, but {last} had a later turn"
            self.ahead.add(member)
        else:
            self.left.add(member)
            self.turns.pop(member, None)
        self.free[week] += 1

    def on_appeal(self, event: Row) -> Faults:
        """A better score never gives a later turn."""
        old = self.rows.get(event["member"], {})
        before = self.order(old) if old else None
        after = self.order(old | event["facts"]) if old else None
        if before is not None and after is not None:
            category = event["facts"].get("category", old["category"])
            same = after == before and category == old["category"]
            in_force = self.strict or event["place"] == self.turns.get(event["member"])
            self.keeps_turn = in_force and (after < before or same)
        yield from super().on_appeal(event)
        self.keeps_turn = False

    def take_place(self, member: str) -> int | None:
        key, own = self.order(self.rows[member]), self.turns.get(member)
        if key is None or member in self.left:
            if member not in self.awards:
                self.leave_line(member)
            return self.turns.get(member)
        self.pays_as[member] = category = self.rows[member]["category"]
        if own == 0:  # a pin
            return 0
        others = {m: turn for m, turn in self.turns.items() if m != member and turn}
        rivals = {m: turn for m, turn in others.items() if self.rows[m]["category"] == category}
        beaten = [t for m, t in rivals.items() if key < (self.order(self.rows[m]) or ())]
        if beaten:
            turn = min(beaten)
        elif own and all(each < own for each in rivals.values()):
            turn = own
        else:
            turn = 1 + max(self.turns.values(), default=0)
        if own and self.keeps_turn:
            turn = min(turn, own)
        if turn in others.values():
            self.turns.update({m: each + 1 for m, each in others.items() if each >= turn})
        self.turns[member] = turn
        return turn

    def put_at_head(self, member: str) -> int | None:
        self.left.discard(member)
        self.ahead.add(member)
        return self.take_place(member)

    def leave_line(self, member: str) -> None:
        self.turns.pop(member, None)
        self.ahead.discard(member)

    def clear_line(self) -> None:
        self.turns.clear()

    def worth(self, member: str) -> str | None:
        price: str | None = self.awards[member]["price"]
        return price

    def received(self, member: str) -> Fraction:
        """Before balances, the price of a stay that ended was set aside as due back, whole."""
        payments = self.money(member, MOVED)
        set_aside = sum(_amount(each) for each in payments if each.get("due_back"))
        paid_in = sum(_amount(each) for each in payments if _amount(each) > 0)
        return min(self.moved(member), Fraction(paid_in - set_aside))

    def left_to_pay(self, member: str) -> Fraction:
        return self.due(member) - self.received(member)

    def holders(self) -> dict[str, str]:
        return {
            member: award["week"] + (f" for {award['price']}" if award["price"] else "")
            for member, award in self.awards.items()
        }

    def places(self) -> dict[str, str]:
        return {m: f"{turn}{' ahead' * (m in self.ahead)}" for m, turn in self.turns.items()}


def _amount(payment: Row) -> Fraction:
    return Fraction(payment["amount"])


def _mad(amount: Fraction) -> str:
    return f"{Decimal(amount.numerator) / amount.denominator:.2f}"


def _contests(appeal: Row, column: str) -> bool:
    """Whether the appeal is about that column. A year of benefit also counts among the benefits."""
    if column == "fact_times_benefited" and appeal["fact"] == "last_benefit_year":
        return True
    return bool(column == appeal["fact"])


def unlike(name: str, given: list[Row], right: dict[str, str]) -> list[str]:
    """A table of two columns, against what the replay ended with."""
    pairs = Counter((key, value) for key, value, *_rest in (row.values() for row in given))
    faults = [
        f"{name}: {key} has '{value}', but should have '{right.get(key, 'nothing')}'"
        for (key, value), times in pairs.items()
        if right.get(key) != value or times > 1
    ]
    named = {key for key, _value in pairs}
    return faults + [f"{name}: {k} should have '{v}'" for k, v in right.items() if k not in named]


def balance_faults(ledger: Ledger, given: list[Row]) -> Faults:
    """Members with no pseudonym share the name "?", so their rows are added up."""
    for column in ("due", "moved", "written_off", "remaining"):
        shown: dict[str, Fraction] = defaultdict(Fraction)
        for row in given:
            shown[row["member"]] += Fraction(row[column])
        for member in sorted({*shown, *ledger.awards, *ledger.paid_to}):
            right = getattr(ledger, column)(member)
            if shown[member] != right:
                found = f"{column} is {_mad(shown[member])}, but should be {_mad(right)}"
                yield f"balances.csv, {member}: {found}"


def replay(
    ledger: Subsidies | Stays, events: list[Row], table: Callable[[str], list[Row]]
) -> Iterator[tuple[str, list[str]]]:
    of_awards: list[str] = []
    of_money: list[str] = []
    for event in events:
        faults = of_money if event["event"] in ABOUT_MONEY else of_awards
        faults += [f"trail entry {event['entry']}: {fault}" for fault in ledger.play(event)]
    if owed := ledger.next_call():
        of_awards.append(f"{owed[0]} is owed an award that is free ({owed[1]})")
    yield "Events since publication", of_awards
    yield (
        "Each holder is the right one",
        unlike("holders.csv", table("holders.csv"), ledger.holders()),
    )
    yield "Places in line", unlike("line.csv", table("line.csv"), ledger.places())
    if not any(event["event"] == "retracted" for event in events):
        right = {
            number: f"{each['member']} {each['amount']} {each['status']}"
            for number, each in ledger.payments.items()
        }
        of_money += unlike("payments.csv", table("payments.csv"), right)
    yield "Each payment is the right one", of_money
