"""Checks an audit bundle, a member's receipt, or the trail. Take SEAL from the public page.

    python -I -S verify.py [SEAL or FINGERPRINT]         in a bundle's folder
    python -I -S verify.py receipt RECEIPT LIST [SEAL]
    python -I -S verify.py trail TRAIL SEAL

For a bundle it works out the whole allocation again, of subsidies or of resort stays, and
compares. Then replay.py, from the same folder as this file, plays what followed publication.
It uses Python's standard library alone, and shares no code with the program that it checks.
"""

from __future__ import annotations

import csv
import hashlib
import json
import runpy
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

FORMAT = 1
# Format 2 adds the seals and what followed publication. In format 3 the seals cover that too.
FORMATS = (FORMAT, 2, 3)
DATA = ("rules.json", "inputs.csv", "pins.csv", "seats.csv", "decisions.csv")
STAY_DATA = ("rules.json", "inputs.csv", "weeks.csv", "wishes.csv", "pins.csv", "decisions.csv")
SURPLUS_RULES = ("proportional", "equal", "merit")
HISTORY = ("seals.jsonl", "members.csv", "sealed.jsonl", "amended.csv", "events.jsonl")
TODAY = ("holders.csv", "line.csv", "payments.csv")
CRITERIA_COLUMNS = ("levels", "amount", "lot")  # of decisions.csv, under a season's own criteria
NOTE = "Note: "  # starts a finding that is worth a look, but breaks no rule
Row = dict[str, Any]
Week = tuple[str, str, str]  # centre, type, arrival
Findings = Iterator[tuple[str, list[str]]]  # each rule, with what breaks it


def table(path: Path) -> list[Row]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, restval=""))


def sha256(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else "missing"


def service(path: Path) -> str:
    """The service that rules.json or manifest.json names. A subsidy bundle names none."""
    try:
        return json.loads(path.read_text(encoding="utf-8"))["service"]
    except (OSError, ValueError, LookupError, TypeError):
        return "subsidy"


def service_of(rules: Row) -> Service:
    if (name := rules.get("service", "subsidy")) not in SERVICES:
        raise ValueError(f"this verifier does not know the service {name!r}")
    return SERVICES[name]


def data_files(folder: Path) -> tuple[str, ...]:
    """For an unknown service, only the file that names it. `checks` then fails on that."""
    known = SERVICES.get(service(folder / "rules.json"))
    return known.files if known else ("rules.json",)


def fingerprint(folder: Path) -> str:
    listing = "".join(f"{sha256(folder / name)}  {name}\n" for name in data_files(folder))
    return hashlib.sha256(listing.encode()).hexdigest()


def second(text: str) -> int:
    return int(datetime.fromisoformat(text).timestamp())


def why_not(row: Row, rules: Row) -> str:
    """The first reason that makes a request ineligible, or nothing."""
    in_window = second(rules["opens"]) <= second(row["submitted_at"]) < second(rules["closes"])
    reasons = {
        "withdrawn": row["withdrawn"] == "true",
        row["service"]: row["service"] != rules.get("service", "subsidy"),
        "inactive": row["active"] != "true",
        "outside_window": not in_window,
        "already_benefited": row["benefited_this_year"] == "true",
        "excluded": row["excluded"] == "true",
    }
    if reason := next((reason for reason, applies in reasons.items() if applies), ""):
        return reason
    if conditions := rules.get("criteria", {}).get("conditions"):
        facts = _facts_of(row, rules)
        if not all(any(_holds(test, facts) for test in each["any"]) for each in conditions):
            return "condition"
    return ""


def _completed_years(since: str, day: str) -> int:
    """Dates read as YYYYMMDD numbers differ by 10,000 for each whole year between them."""
    return max(0, (int(day.replace("-", "")) - int(since.replace("-", ""))) // 10_000)


def _facts_of(row: Row, rules: Row) -> Row:
    """Every fact that criteria can name. One that the register lacks is None."""
    hired = date.fromisoformat(row["employment_date"])
    opens, closes = second(rules["opens"]), second(rules["closes"])
    facts = {
        "years_waited": max(0, rules["year"] - int(row["last_benefit_year"] or hired.year)),
        "never_benefited": not row["last_benefit_year"],
        "age": _completed_years(row["birth_date"], rules["age_date"]),
        "years_employed": _completed_years(row["employment_date"], rules["age_date"]),
        "children": int(row["children"]),
        "marital_status": row["marital_status"],
        "category": rules["category_codes"].get(row["category"], row["category"]),
        "earliness": Fraction(closes - second(row["submitted_at"]), closes - opens),
    }
    for code, kind in rules["facts"].items():
        text = row[f"fact_{code}"]
        if not text:
            facts[code] = None
        elif kind == "number":
            facts[code] = int(text)
        elif kind == "yes_no":
            facts[code] = {"true": True, "false": False}[text]
        else:  # an apostrophe keeps a spreadsheet from taking a choice for a formula
            facts[code] = text.removeprefix("'")
    return facts


@lru_cache(maxsize=None)  # noqa: UP033, the same few numbers are read for every request
def _exact(number: float) -> Fraction:
    """The decimal number that the JSON spells, not the nearest float."""
    return Fraction(str(number))


def _holds(test: Row, facts: Row) -> bool:
    value = facts[test["fact"]]
    if value is None:
        return False
    if "is" in test:
        return bool(value == test["is"])
    if "in" in test:
        return value in test["in"]
    if "at_least" in test and value < _exact(test["at_least"]):
        return False
    return "at_most" not in test or bool(value <= _exact(test["at_most"]))


def _worth(term: Row, facts: Row) -> Fraction:
    if "when" in term and not _holds(term["when"], facts):
        return Fraction(0)
    if "fixed" in term:
        return _exact(term["fixed"])
    value = facts[term["fact"]]
    if value is None:
        raise ValueError(f"an eligible request lacks the fact {term['fact']}")
    if "each" in term:
        counted = min(value, term["cap"]) if "cap" in term else value
        return Fraction(_exact(term["each"]) * counted, term.get("per", 1))
    if "bands" in term:
        reached = [worth for start, worth in term["bands"] if value >= start]
        return _exact(reached[-1] if reached else 0)
    return _exact(term["table"].get(value, term.get("otherwise", 0)))


def _total(terms: list[Row], facts: Row) -> Fraction:
    return sum((_worth(term, facts) for term in terms), Fraction(0))


def _decimals(value: Fraction, places: int) -> str:
    """As the tables show a figure, with halves rounded away from zero."""
    units = int(abs(value) * 10**places + Fraction(1, 2))
    digits = str(units).rjust(places + 1, "0")
    return f"{'-' if value < 0 and units else ''}{digits[:-places]}.{digits[-places:]}"


def _amount_of(row: Row, rules: Row) -> str:
    """The member's own amount, or nothing where the season has one amount for all."""
    terms = rules.get("criteria", {}).get("amount")
    return _decimals(_total(terms, _facts_of(row, rules)), 2) if terms else ""


def _by_criteria(row: Row, rules: Row) -> Row:
    """An eligible request's sort key, and its figures as decisions.csv should give them."""
    facts, token = _facts_of(row, rules), row.get("lot_token")
    levels = [_total(terms, facts) for terms in rules["criteria"]["levels"]]
    shown = [_decimals(level, 6) for level in levels]
    lot = digest(f"{rules['draw']}:{token}") if token and _by_lot(rules) else ""
    ties = (not lot, lot, second(row["submitted_at"]), row["employment_date"], row["member"])
    return {
        "key": (*(-level for level in levels), *ties),
        "score": shown[0] if len(shown) == 1 else "",
        "levels": " ".join(shown),
        "amount": _amount_of(row, rules),
        "lot": lot,
    }


def _by_lot(rules: Row) -> bool:
    return bool(rules.get("criteria", {}).get("ties") == "lot")


def judge(row: Row, rules: Row) -> tuple[tuple[Any, ...], str]:
    """A key that sorts the best request first, and the score as it is shown."""
    if "criteria" in rules:
        figures = _by_criteria(row, rules)
        return figures["key"], figures["score"]
    born, hired = date.fromisoformat(row["birth_date"]), date.fromisoformat(row["employment_date"])
    day, sent = date.fromisoformat(rules["age_date"]), second(row["submitted_at"])
    opens, closes, cap = second(rules["opens"]), second(rules["closes"]), rules["age_cap"]
    years = max(0, rules["year"] - int(row["last_benefit_year"] or hired.year))
    married = row["marital_status"] == "married"
    family = rules["points_married" if married else "points_unmarried"]
    children = int(row["children"]) if married or rules["count_all_children"] else 0
    age = max(0, (int(f"{day:%Y%m%d}") - int(f"{born:%Y%m%d}")) // 10_000)
    ties = (sent, hired, row["member"])
    if rules["scoring"] == "strict":
        return (-years, -family, -children, -age, *ties), ""
    score = years * rules["points_per_year"] + family + children * rules["points_per_child"]
    score += (Fraction(min(age, cap), cap) + Fraction(closes - sent, closes - opens)) / 2
    digits = f"{int(score * 10**6 + Fraction(1, 2)):07}"
    return (-score, *ties), f"{digits[:-6]}.{digits[-6:]}"


def ranking(rules: Row, inputs: list[Row], *blank: str) -> tuple[dict[str, Row], list[Row]]:
    """Each request's row by member, filled in as far as its rank; and the eligible, best first."""
    right, eligible = {}, []
    for row in inputs:
        found = dict.fromkeys(("score", "rank", *CRITERIA_COLUMNS, *blank), "") | row
        right[row["member"]] = found
        found.update(reason=why_not(row, rules), outcome="ineligible")
        if found["reason"]:
            continue
        if "criteria" in rules:
            found.update(_by_criteria(row, rules))
        else:
            found["key"], found["score"] = judge(row, rules)
        eligible.append(found)
    eligible.sort(key=lambda row: row["key"])
    ranks = {code: 0 for code, _ in rules["shares"]}
    for row in eligible:
        ranks[row["category"]] += 1
        row["rank"] = str(ranks[row["category"]])
    return right, eligible


def quotas(rules: Row) -> dict[str, int]:
    exact = {code: rules["subsidies"] * Fraction(share) / 100 for code, share in rules["shares"]}
    quota = {code: int(part) for code, part in exact.items()}
    by_remainder = sorted(exact, key=lambda code: quota[code] - exact[code])
    for code in by_remainder[: rules["subsidies"] - sum(quota.values())]:
        quota[code] += 1
    return quota


def seats_of(rules: Row, demand: Counter[str], pins: Counter[str]) -> dict[str, int]:
    quota = quotas(rules)
    seats = {code: min(quota[code], demand[code]) for code in quota}
    if rules["surplus"] == "merit":
        return {code: max(seats[code], pins[code]) for code in seats}
    while True:
        surplus = rules["subsidies"] - sum(seats.values())
        short = [code for code in seats if demand[code] > seats[code]]
        if surplus <= 0 or not short:
            return seats
        by_quota = rules["surplus"] == "proportional" and any(quota[code] for code in short)
        weight = {code: quota[code] if by_quota else 1 for code in short}
        gift = {code: surplus * weight[code] // sum(weight.values()) for code in short}
        for code in short[: surplus - sum(gift.values())]:
            gift[code] += 1
        for code in short:
            seats[code] = min(demand[code], seats[code] + gift[code])


def allocate(rules: Row, inputs: list[Row], pins: dict[str, str]) -> dict[str, Row]:
    """What each request's row in decisions.csv should say."""
    right, eligible = ranking(rules, inputs, "subsidy_number")
    pinned = Counter(row["category"] for row in eligible if row["member"] in pins)
    seats = seats_of(rules, Counter(row["category"] for row in eligible), pinned)
    free = {code: seats[code] - pinned[code] for code in seats}
    spare = rules["subsidies"] - sum(seats.values())
    for row in eligible:
        code = row["category"]
        row["outcome"] = "selected"
        if row["member"] in pins:
            row["outcome"] = "pinned"
        elif free[code] > 0:
            free[code] -= 1
        elif spare > 0:
            spare -= 1
        else:
            row["outcome"] = "waiting"
    fixed, order = set(pins.values()), list(seats)
    numbers = (str(n) for n in range(1, len(inputs) + len(pins) + 1) if str(n) not in fixed)
    for row in sorted(eligible, key=lambda row: order.index(row["category"])):
        if row["outcome"] != "waiting":
            row["subsidy_number"] = pins.get(row["member"]) or next(numbers)
    return right


class Residence:
    """One centre and type. Its guests sit in provisional weeks, and move to make room."""

    def __init__(self, free: dict[str, int]) -> None:
        self.free = free  # units by arrival
        self.ticked: dict[str, list[str]] = {}  # by guest
        self.movers: dict[tuple[str, str], set[str]] = defaultdict(set)  # from a week, to a week
        self.find_room()

    def find_room(self) -> None:
        """`open` maps each week that can take a guest to the next one on the way to a free unit."""
        self.open = {week: "" for week, units in self.free.items() if units > 0}
        queue = list(self.open)
        for target in queue:
            for week in self.free:
                if week not in self.open and self.movers[week, target]:
                    self.open[week] = target
                    queue.append(week)

    def admit(self, guest: str, weeks: list[str]) -> bool:
        """Seats the guest in one of the weeks, if that can be done with nobody put out."""
        week = next((week for week in weeks if week in self.open), "")
        if not week:
            return False
        self.ticked[guest] = weeks
        while True:
            for other in self.ticked[guest]:
                self.movers[week, other].add(guest)
            if not self.open[week]:
                break
            guest = self.movers[week, self.open[week]].pop()
            for other in self.ticked[guest]:
                self.movers[week, other].discard(guest)
            week = self.open[week]
        self.free[week] -= 1
        self.find_room()
        return True


def calls(rules: Row, eligible: list[Row]) -> Iterator[Row]:
    """The unpinned in turn order. The caller gives each an outcome before asking for the next."""
    share = {code: Fraction(percent) for code, percent in rules["shares"]}
    stays = Counter(row["category"] for row in eligible if row["outcome"] == "pinned")
    unpinned = [row for row in reversed(eligible) if row["outcome"] != "pinned"]
    lines = {code: [row for row in unpinned if row["category"] == code] for code in share}

    def claim(code: str) -> tuple[Fraction, int]:
        return share[code] / (2 * stays[code] + 1), 0 if share[code] else -stays[code]

    while any(lines.values()):
        code = max((code for code in lines if lines[code]), key=claim)  # the first, in a tie
        row = lines[code].pop()
        yield row
        stays[code] += row["outcome"] == "selected"


def take_turns(
    rules: Row, eligible: list[Row], units: dict[Week, int], wishes: dict[str, list[Row]]
) -> tuple[dict[Week, int], int]:
    """Fills in the unpinned rows. Gives the closing turns, and the most weeks with a spare."""
    free: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for (centre, kind, arrival), count in units.items():
        free[centre, kind][arrival] = count
    residences = {place: Residence(weeks) for place, weeks in free.items()}
    closed = {week: 0 for week, count in units.items() if count <= 0}
    for turn, row in enumerate(calls(rules, eligible), 1):
        row.update(turn=turn, outcome="waiting")
        for wish in wishes.get(row["member"], []):
            centre, kind, weeks = wish["centre"], wish["type"], wish["arrivals"].split()
            residence = residences.get((centre, kind))
            if residence and residence.admit(row["member"], weeks):
                row.update(outcome="selected", wish=wish["wish"], centre=centre, type=kind)
                row["ticked"] = weeks
                for arrival in residence.free.keys() - residence.open.keys():
                    closed.setdefault((centre, kind, arrival), turn)
                break
    # A spare unit is like one more guest, who ticked that week alone.
    spares = [residences[week[:2]].admit(f"spare {week}", [week[2]]) for week in units]
    return closed, sum(spares)


def week_of(row: Row) -> Week:
    return row["centre"], row["type"], row["arrival"]


def differing(name: str, given: dict[str, Row], right: dict[str, Row], *columns: str) -> list[str]:
    return [
        f"{name}, {key}: {column} is '{row[column]}', but should be '{right[key][column]}'"
        for key, row in given.items()
        for column in columns
        if key in right and row[column] != str(right[key][column])
    ]


def repeated(values: list[str]) -> list[str]:
    return [f"{value} is there twice" for value, n in Counter(values).items() if value and n > 1]


def ranking_checks(
    right: dict[str, Row], inputs: list[Row], stored: list[Row], pins: list[Row]
) -> Findings:
    given = {row["member"]: row for row in stored}
    faults = [f"{member} is in only one file" for member in sorted(given.keys() ^ right.keys())]
    for rows in (inputs, stored, pins):
        faults += repeated([row["member"] for row in rows])
    yield "One decision for each request", faults
    yield "Eligibility", differing("decisions.csv", given, right, "category", "reason")
    yield "Scores", differing("decisions.csv", given, right, "score")
    yield "Ranks", differing("decisions.csv", given, right, "rank")


def _criteria_checks(rules: Row, right: dict[str, Row], stored: list[Row]) -> Findings:
    if "criteria" not in rules:
        return
    given = {row["member"]: row for row in stored}
    conditions = rules["criteria"].get("conditions", [])
    tested = {test["fact"] for condition in conditions for test in condition["any"]}
    lacking = [
        f"{member} has no value for {code}"
        for member, row in right.items()
        for code in rules["facts"]
        if not row[f"fact_{code}"]
        and (not row["reason"] or (row["reason"] == "condition" and code in tested))
    ]
    yield "Each fact that was needed is there", lacking
    yield "Levels", differing("decisions.csv", given, right, "levels")
    nothing = [m for m, row in right.items() if row["amount"] and Fraction(row["amount"]) <= 0]
    faults = [f"the amount of {member} is not above 0" for member in nothing]
    yield "Amounts", faults + differing("decisions.csv", given, right, "amount")
    yield "Lots", differing("decisions.csv", given, right, "lot")


def subsidy_checks(
    rules: Row, inputs: list[Row], pin_rows: list[Row], ledger: list[Row], stored: list[Row]
) -> Findings:
    pins = {row["member"]: row["subsidy_number"] for row in pin_rows}
    given, right = {row["member"]: row for row in stored}, allocate(rules, inputs, pins)
    yield from ranking_checks(right, inputs, stored, pin_rows)
    yield from _criteria_checks(rules, right, stored)

    count = Counter((row["category"], row["outcome"]) for row in right.values())
    lines: dict[str, Row] = {}
    for code, share in rules["shares"]:
        chosen = count[code, "selected"] + count[code, "pinned"]
        lines[code] = {"share": share, "quota": quotas(rules)[code], "pins": count[code, "pinned"]}
        lines[code] |= {"eligible": chosen + count[code, "waiting"], "selected": chosen}
    shown = {row["category"]: row for row in ledger}
    faults = [] if [row["category"] for row in ledger] == list(lines) else ["other categories"]
    columns = ("share", "eligible", "quota", "pins", "selected")
    yield "Seats", faults + differing("seats.csv", shown, lines, *columns)

    demand, pinned = (Counter({c: lines[c][k] for c in lines}) for k in ("eligible", "pins"))
    seats = seats_of(rules, demand, pinned)
    faults = [f"{m} is not eligible" for m in pins if right.get(m, {}).get("outcome") != "pinned"]
    faults += [f"{code} has more pins than seats" for code in seats if pinned[code] > seats[code]]
    yield "Pins", faults + repeated([row["subsidy_number"] for row in pin_rows])
    yield "Selection", differing("decisions.csv", given, right, "outcome")
    numbers = [row["subsidy_number"] for row in stored if row["subsidy_number"]]
    faults = [f"there is no subsidy {n}" for n in numbers if not 0 < int(n) <= rules["subsidies"]]
    faults += repeated(numbers) + differing("decisions.csv", given, right, "subsidy_number")
    yield "Subsidy numbers", faults


def offer_faults(weeks: list[Row]) -> Iterator[str]:
    ends: dict[tuple[str, str], date] = {}
    for row in sorted(weeks, key=week_of):
        week, arrival = week_of(row), date.fromisoformat(row["arrival"])
        if int(row["nights"]) < 1 or int(row["units"]) < 0:
            yield f"{' '.join(week)} has no night, or fewer than no units"
        if arrival < ends.get(week[:2], arrival):
            yield f"{' '.join(week)} overlaps the week before"
        ends[week[:2]] = arrival + timedelta(days=int(row["nights"]))


def wish_faults(wishes: list[Row], right: dict[str, Row], units: dict[Week, int]) -> Iterator[str]:
    names = [f"wish {int(row['wish'])} of {row['member']}" for row in wishes]
    yield from repeated(names)
    for place, row in enumerate(wishes):
        if row["member"] not in right:
            yield f"{names[place]} belongs to no request"
        if not 1 <= int(row["wish"]) <= 50:
            yield f"{names[place]} is not numbered from 1 to 50"
        for arrival in row["arrivals"].split():
            if (row["centre"], row["type"], arrival) not in units:
                yield f"{names[place]} names {arrival}, which is not offered"


def stay_checks(
    rules: Row,
    inputs: list[Row],
    weeks: list[Row],
    wishes: list[Row],
    pins: list[Row],
    stored: list[Row],
) -> Findings:
    given = {row["member"]: row for row in stored}
    right, eligible = ranking(rules, inputs, "turn", "wish", "centre", "type")
    yield from ranking_checks(right, inputs, stored, pins)
    yield from _criteria_checks(rules, right, stored)
    units = {week_of(row): int(row["units"]) for row in weeks}
    yield "Weeks on offer", list(offer_faults(weeks))
    yield "Wishes", list(wish_faults(wishes, right, units))

    faults, pinned = [], Counter(map(week_of, pins))
    for pin in pins:
        row = right.get(pin["member"])
        if not row or row["reason"]:
            faults.append(f"{pin['member']} is not eligible")
        else:
            row.update(outcome="pinned", centre=pin["centre"], type=pin["type"])
            row["ticked"] = [pin["arrival"]]
        if pinned[week_of(pin)] > units.get(week_of(pin), 0):
            faults.append(f"{pin['member']} is pinned to a week with more pins than units")
    yield "Pins", faults

    by_member = defaultdict(list)
    for wish in sorted(wishes, key=lambda wish: int(wish["wish"])):
        by_member[wish["member"]].append(wish)
    left = {week: count - pinned[week] for week, count in units.items()}
    closed, most_spares = take_turns(rules, eligible, left, by_member)
    yield "Turns", differing("decisions.csv", given, right, "turn")
    yield "Promises", differing("decisions.csv", given, right, "outcome", "wish", "centre", "type")
    shown = {" ".join(week_of(row)): row for row in weeks}
    true = {" ".join(week): {"closed_at": closed.get(week, "")} for week in units}
    yield "Closing turns", differing("weeks.csv", shown, true, "closed_at")

    # Several choices of weeks can be equally right, so these are checked and not compared.
    taken = Counter(week_of(row) for row in stored if row["arrival"])
    faults = [
        f"{member} cannot have the arrival '{row['arrival']}'"
        for member, row in given.items()
        if row["arrival"] not in right.get(member, {}).get("ticked", [""])
    ]
    faults += [
        f"{' '.join(w)} has more stays than units" for w in taken if taken[w] > units.get(w, 0)
    ]
    yield "Weeks given", faults
    spares = sum(taken[week] < count for week, count in units.items())
    fault = f"weeks with a spare unit: {spares}, but should be {most_spares}"
    yield "Spare units", [] if spares == most_spares else [fault]


def lines(path: Path) -> list[str]:
    return [line for line in path.read_text(encoding="utf-8-sig").split("\n") if line]


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _canonical(row: Any) -> str:
    return json.dumps(row, ensure_ascii=False, separators=(",", ":"), sort_keys=True)


def hash_of(row: Any) -> str:
    return digest(_canonical(row))


def covers(seal: Row, hashes: list[str]) -> bool:
    return bool(digest("".join(f"{each}\n" for each in sorted(hashes))) == seal["list"])


def same_name(sealed: Any, shown: Any) -> bool:
    """The tables give a name that could be taken for a formula as its place, such as #2."""
    if isinstance(sealed, list):
        return len(sealed) == len(shown) and all(map(same_name, sealed, shown))
    return bool(sealed == shown or shown.startswith("#"))


def rule_checks(seals: list[Row], own: Row, rules: Row) -> Findings:
    skipped = ("shares", *service_of(rules).unused)
    faults = [
        f"{name} was sealed as {value}, but the run used {rules[name]}"
        for name, value in own["rules"].items()
        if name in rules and name not in (*skipped, "criteria") and value != rules[name]
    ]
    criteria = dict(own["rules"].get("criteria", {}))
    for name in service_of(rules).unused:
        criteria.pop(name, None)
    if criteria != rules.get("criteria", {}):
        faults.append("the criteria are not those that were sealed")
    sealed = [pair.split("=") for pair in own["rules"]["shares"].split(", ")]
    used = [[code, f"{float(share):.2f}"] for code, share in rules["shares"] if Fraction(share)]
    yield "The run used the sealed rules", faults + ["other shares"] * (not same_name(sealed, used))
    yield (
        f"{NOTE}rules changed after opening",
        [
            f"{name} went from {old['rules'].get(name)} to {new['rules'].get(name)}, "
            f"before seal {new['number']}"
            for old, new in zip(seals, seals[1:])  # noqa: B905 (Python 3.9)
            for name in sorted({*old["rules"], *new["rules"]})
            if old["rules"].get(name) != new["rules"].get(name)
        ],
    )


def closing_checks(
    closed: list[Row], results: dict[str, Row], amended: list[Row], rules: Row
) -> Findings:
    """The run's rows against the requests as they were sealed. Only the trail excuses a change."""
    then: dict[str, Row] = defaultdict(lambda: {"wishes": [], "excluded": "false"})
    excused = defaultdict(set)
    for row in closed:
        then[row["token"]].update(row)
    for row in amended:
        excused[row["token"]].add(row["fact"])
    changes = []
    for member, now in results.items():
        if (old := then.pop(now["token"], None)) is None:
            changes.append((now["token"], "*", f"{member} had no request at closing"))
            continue
        compared = old.keys() & now.keys() - {"part", *service_of(rules).unused}
        changes += [
            (now["token"], name, f"{member}: {name} was '{old[name]}', and is '{now[name]}'")
            for name in sorted(compared)
            if not same_name(old[name], now[name])
        ]
    for token, old in then.items():
        if old["service"] == rules.get("service", old["service"]):
            changes.append((token, "*", f"the request sent at {old['submitted_at']} is gone"))
    known: dict[bool, list[str]] = {True: [], False: []}
    for token, name, text in changes:
        excuses = {name, "*", "fact_*"} if name.startswith("fact_") else {name, "*"}
        known[bool(excuses & (excused[token] | excused["*"]))].append(text)
    yield "The run used the sealed requests", known[False]
    yield f"{NOTE}changed after closing, with an entry in the trail", known[True]
    at_closing = {name for row in closed for name in row}
    unsealed = [code for code in rules.get("facts", ()) if f"fact_{code}" not in at_closing]
    yield f"{NOTE}facts that joined the criteria after closing, so were not sealed then", unsealed


def _draw_checks(seals: list[Row], sealed: Row, results: dict[str, Row], rules: Row) -> Findings:
    """`seals` are those before the publication, and `sealed` has their rows by number."""
    steps = [seal for seal in seals if seal["kind"] in ("announce", "draw")]
    if [seal["kind"] for seal in steps] != ["announce", "draw"]:
        yield "The draw", ["it must be announced once, and then given one value"]
        return
    announced, drawn = steps
    rows = sealed[announced["number"]]
    faults = []
    if not covers(announced, list(map(hash_of, rows))):
        faults.append(f"the tokens are not those of seal {announced['number']}")
    if drawn["value"] != rules["draw"]:
        faults.append(f"its value was sealed as {drawn['value']}, but the run used {rules['draw']}")
    tokens = {row["token"] for row in rows}
    faults += [
        f"{member} drew with another token than the announcement gives them"
        for member, row in results.items()
        if row["lot_token"] != (row["token"] if row["token"] in tokens else "")
    ]
    yield "The draw", faults
    story = [
        f"announced at {announced['at']}: {announced['announcement']}",
        f"entered at {drawn['at']}: {drawn['value']}",
    ]
    yield f"{NOTE}check that this value came from that source, after the announcement", story


def batch_faults(
    seal: Row, sealed: list[Row], events: list[Row], members: dict[str, str]
) -> Iterator[str]:
    name = f"batch {seal['batch']}"
    files = [hash_of(row) for row in sealed if row["part"] == "files"]
    if files != ([seal["files"]] if "files" in seal else []):
        yield f"the hashes of the files of {name} are not those of seal {seal['number']}"
    sealed = [row for row in sealed if row["part"] != "files"]
    if not covers(seal, list(map(hash_of, sealed))):
        yield f"the rows of {name} are not those of seal {seal['number']}"
    sent = {e["payment"]: e for e in events if e.get("batch") == seal["batch"]}
    for row in sealed:
        event = sent.pop(row["payment"], None)
        if event is None or event["amount"] != row["amount"]:
            yield f"payment {row['payment']} of {name} was sealed for {row['amount']}"
        elif members.get(row["token"], event["member"]) != event["member"]:
            yield f"payment {row['payment']} of {name} was sealed for {members[row['token']]}"
    yield from (
        f"the payment to {e['member']} is not under the seal of {name}" for e in sent.values()
    )


def _event_seal_faults(seals: list[Row], number: int, events: list[Row]) -> Iterator[str]:
    """Holds the events after publication `number` to each seal. Later faults repeat the first."""
    texts = [f"{_canonical(event)}\n" for event in events]
    since = "publication"
    for seal in seals[number - 1 :]:
        if "events" not in seal:  # it was made before format 3
            continue
        sealed, head = seal["events"][str(number)], seal["trail"][0]
        count = sum(event["entry"] <= head for event in events)
        span = f"between {since} and seal {seal['number']} (trail entry {head})"
        if count != sealed["count"]:
            what = "invented" if count > sealed["count"] else "dropped"
            yield f"an event was {what} {span}: {sealed['count']} were sealed, and {count} are here"
            return
        if digest("".join(texts[:count])) != sealed["sha256"]:
            yield f"an event was altered, replaced or moved {span}"
            return
        since = f"seal {seal['number']}"


def _event_checks(seals: list[Row], number: int, events: list[Row], kept: Row | None) -> Findings:
    """Only the seal that the auditor `kept` proves anything: the server could remake the rest."""
    if any("events" in seal for seal in seals):
        yield "The events are those sealed", list(_event_seal_faults(seals, number, events))
    if kept and "events" in kept:
        later = len(events) - kept["events"][str(number)]["count"]
        heading = f"events after seal {kept['number']}, which it cannot prove: {max(later, 0)}"
        advice = ["Check them with a later seal that you kept, or at your next visit."]
        yield f"{NOTE}{heading}", advice if later > 0 else ["It covers every event in this bundle."]
        return
    if kept:
        cause = f"Seal {kept['number']} is of format 2, which covers no event."
    else:
        cause = "You gave no seal, and a fingerprint covers no event."
    limit = "An event that was invented, dropped or altered would pass, if it follows the rules."
    yield f"{NOTE}events that this check cannot prove: {len(events)}", [cause, limit]


def history_checks(folder: Path, number: int, rules: Row, public: str = "") -> Findings:
    texts = lines(folder / "seals.jsonl")
    seals = list(map(json.loads, texts))
    faults = [
        f"seal {place + 1} does not follow the one before"
        for place, seal in enumerate(seals)
        if seal["previous"] != (digest(texts[place - 1]) if place else "")
    ]
    own = seals[number - 1]
    if own.get("fingerprint") != fingerprint(folder) or own["number"] != number:
        faults.append(f"seal {number} is of another result")
    yield "Seals", faults
    yield from rule_checks(seals, own, rules)

    sealed, wishes = defaultdict(list), defaultdict(list)
    for line in map(json.loads, lines(folder / "sealed.jsonl")):
        sealed[line["seal"]].append(line["row"])
    for wish in table(folder / "wishes.csv") if "wishes.csv" in service_of(rules).files else []:
        wishes[wish["member"]].append([wish["centre"], wish["type"], wish["arrivals"]])
    tokens = {row["member"]: row["token"] for row in table(folder / "members.csv")}
    facts = {row["member"]: row for row in table(folder / "inputs.csv")}
    rows = {row["member"]: facts[row["member"]] | row for row in table(folder / "decisions.csv")}
    results = {}
    for member, row in rows.items():
        results[member] = row | {
            "part": "result",
            "token": tokens[member],
            "wishes": wishes[member],
        }
        del results[member]["member"]
    faults = [f"{member} is not the member who was sealed" for member in rows if not tokens[member]]
    requests = [row for row in sealed[number] if row["part"] != "result"]
    if not covers(own, list(map(hash_of, [*results.values(), *requests]))):
        faults.append(f"the rows are not those of seal {number}")
    yield "Each row is its member's", faults
    for closing in [seal for seal in seals[:number] if seal["kind"] == "closing"][:1]:
        closed = sealed[closing["number"]]
        whole = covers(closing, list(map(hash_of, closed)))
        yield "The requests are those sealed", [] if whole else ["the rows do not give the seal"]
        yield from closing_checks(closed, results, table(folder / "amended.csv"), rules)

    if _by_lot(rules):
        yield from _draw_checks(seals[:number], sealed, results, rules)

    events = list(map(json.loads, lines(folder / "events.jsonl")))
    kept = {digest(text): json.loads(text) for text in texts[number - 1 :]}.get(public)
    yield from _event_checks(seals, number, events, kept)
    end = min((e["entry"] for e in events if e["event"] == "retracted"), default=sys.maxsize)
    batches = [s for s in seals[number:] if s["kind"] == "batch" and s["trail"][0] < end]
    if service_of(rules).batches:
        members = {token: member for member, token in tokens.items()}
        faults = [f for s in batches for f in batch_faults(s, sealed[s["number"]], events, members)]
        unsealed = {e.get("batch") for e in events} - {None, *(s["batch"] for s in batches)}
        yield "Batches", faults + [f"batch {each} has no seal" for each in sorted(unsealed)]
        hashes = [
            f"batch {seal['batch']}, {kind}: {value}"
            for seal in batches
            for row in sealed[seal["number"]]
            for kind, value in row.items()
            if row["part"] == "files" and kind not in ("part", "salt")
        ]
        yield f"{NOTE}the SHA-256 of each file for the bank", hashes
    yield from replay_checks(folder, rules, rows, wishes, own, events)


def replay_checks(
    folder: Path, rules: Row, rows: dict[str, Row], wishes: Row, seal: Row, events: list[Row]
) -> Findings:
    def order(row: Row) -> Any:
        return None if why_not(row, rules) else judge(row, rules)[0]

    code = runpy.run_path(str(Path(__file__).with_name("replay.py")))
    rows = {member: row | {"position": n} for n, (member, row) in enumerate(rows.items())}
    common = (rules, rows, order, seal["rules"])
    yield from service_of(rules).replay(code, folder, common, wishes, seal, events)


def _replay_subsidies(
    code: Row, folder: Path, common: tuple[Any, ...], wishes: Row, seal: Row, events: list[Row]
) -> Findings:
    ledger = code["Subsidies"](*common)
    ledger.own_amount = lambda row: _amount_of(row, ledger.rules)
    yield from code["replay"](ledger, events, lambda name: table(folder / name))
    retracted = any(event["event"] == "retracted" for event in events)
    if (folder / "balances.csv").is_file() and not retracted:  # the first bundles had none
        yield "Each balance", list(code["balance_faults"](ledger, table(folder / "balances.csv")))


def _replay_stays(
    code: Row, folder: Path, common: tuple[Any, ...], wishes: Row, seal: Row, events: list[Row]
) -> Findings:
    units = {" | ".join(week_of(row)): int(row["units"]) for row in table(folder / "weeks.csv")}
    weeks = {
        member: [[f"{centre} | {kind} | {d}" for d in days.split()] for centre, kind, days in own]
        for member, own in wishes.items()
    }
    prices = json.loads((folder / "prices.json").read_text(encoding="utf-8"))
    fault = f"prices.json is not that of seal {seal['number']}"
    yield "The prices are those sealed", [] if hash_of(prices) == seal["prices"] else [fault]
    ledger = code["Stays"](units, prices, weeks, seal["day"], *common)
    if "calendar" in seal:
        faults = ledger.follow_the_calendar(seal["calendar"], events)
        yield "No week that had begun was given", faults
    yield from code["replay"](ledger, events, lambda name: table(folder / name))


def receipt_checks(receipt_file: Path, list_file: Path, public: str = "") -> Findings:
    receipt = json.loads(receipt_file.read_text(encoding="utf-8-sig"))
    text, *hashes = lines(list_file)
    seal, token = json.loads(text), digest(f"{receipt['salt']} {receipt['member_number']}")
    faults = [] if covers(seal, hashes) else ["the hashes are not those of its first line"]
    if public and public != digest(text):
        faults.append(f"it is not that of {public}")
    yield f"The list is that of the seal {digest(text)}", faults
    rows = {each["row"]["part"]: each["row"] | {"token": token} for each in receipt["rows"]}
    found = {part for part, row in rows.items() if hash_of(row) in hashes}
    if seal["kind"] == "publication" and "result" in rows:
        needed = ["result"]
    else:
        needed = [part for part in ("request", "wishes") if part in rows]
        # The results' list has only the requests that came, or changed, after the closing.
        if seal["kind"] != "closing" and not found.issuperset(needed or ["request"]):
            advice = "take the list of the seal of the requests, made when they closed"
            fault = f"seal {seal['number']} ({seal['kind']}) is the wrong one: {advice}"
            yield "This list is the one for this receipt", [fault]
            return
    for part in needed or ["request"]:
        fault = f"not under seal {seal['number']} of {seal['year']} ({seal['kind']})"
        yield f"Member {receipt['member_number']}: {part}", [] if part in found else [fault]
        shown = {k: v for k, v in rows.get(part, {}).items() if v and k not in ("part", "token")}
        yield f"{NOTE}it reads", [f"{name}: {value}" for name, value in shown.items()]
    if seal["kind"] == "closing" and "facts" in rows.keys() - found:
        yield f"{NOTE}your facts", ["they were sealed with other values: take a new receipt"]
    elif "facts" in found:
        yield f"Member {receipt['member_number']}: facts", []


def trail_checks(trail_file: Path, public: str) -> Findings:
    """An erasure blanks names in earlier entries, and lists the hash that each then gives."""
    texts = lines(trail_file)
    seals = [json.loads(text) for text in texts if text[0] == "{" and digest(text) == public]
    entries = [json.loads(text) for text in texts if text[0] == "["]
    vouched = {}
    for number, _at, _actor, subject, verb, *_rest, payload, _hash in entries:
        if (subject, verb) == ("member", "erased"):
            listed = json.loads(payload).get("entries", [None, None])[1] or {}
            vouched.update({int(n): each for n, each in listed.items() if int(n) < number})
    faults, erased, previous = [], [], ""
    for place, (*row, stored) in enumerate(entries, 1):
        right = hash_of([previous, *row])
        if row[0] != place:
            faults.append(f"entry {place} is missing")
            break
        if right != vouched.get(place, stored):
            faults.append(f"entry {place} was altered")
        elif place in vouched:
            erased.append(f"entry {place}")
        previous = stored
    yield "The chain", faults
    yield f"{NOTE}blanked by an erasure, and vouched for only by seals made after it", erased
    if not seals:
        yield "The seal", [f"the server no longer has the seal {public}"]
        return
    number, head = seals[0]["trail"]
    if len(entries) <= number:
        faults = [f"the trail was cut: it reached entry {number + 1}, and ends at {len(entries)}"]
    else:
        faults = [] if not number or entries[number - 1][-1] == head else ["it was rewritten"]
    yield f"The trail up to entry {number} is the one that was sealed", faults


class Service(NamedTuple):
    """What differs between the services' bundles."""

    files: tuple[str, ...]  # under the fingerprint, in its order
    unused: tuple[str, ...]  # the sealed settings and facts that play no part in its run
    batches: bool  # whether it is paid in batches of transfers
    checks: Callable[..., Findings]
    replay: Callable[..., Findings]


SERVICES = {
    "subsidy": Service(DATA, ("wishes",), True, subsidy_checks, _replay_subsidies),
    "resort": Service(
        STAY_DATA, ("subsidies", "surplus", "amount"), False, stay_checks, _replay_stays
    ),
}


def checks(folder: Path, public: str) -> Findings:
    manifest = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
    listed, ours = manifest["files"], fingerprint(folder)
    names, named = data_files(folder), service(folder / "rules.json")
    faults = [] if manifest["format"] in FORMATS else ["this verifier is for another one"]
    if named != service(folder / "manifest.json"):
        faults.append("the manifest and the rules must name the same known service")
    yield "Format", faults
    sealed = manifest["format"] in FORMATS[1:]
    needed = {*names, *listed, *(HISTORY + TODAY) * sealed}
    if manifest["format"] == 3:
        needed.add("balances.csv")
    yield "Manifest", [n for n in sorted(needed) if listed.get(n) != sha256(folder / n)]
    # A seal covers all those before it, so this run's or any later one will do.
    seals = lines(folder / "seals.jsonl")[manifest["seal"] - 1 :] if sealed else []
    claims = [manifest["fingerprint"], *[public] * (public not in ("", *map(digest, seals)))]
    yield "Fingerprint", [f"the files do not give {claim}" for claim in claims if claim != ours]

    rules = json.loads((folder / "rules.json").read_text(encoding="utf-8"))
    tables = [table(folder / name) for name in names[1:]]
    closes = datetime.fromisoformat(rules["closes"])
    days = [str((closes + timedelta(hours=hours)).date()) for hours in (-12, 0, 14)]
    sound = {
        "the shares must sum to 100": sum(Fraction(s) for _, s in rules["shares"]) == 100,
        "ages must be taken on the day of closing": rules["age_date"] in days,
        "unknown scoring scheme": rules["scoring"] in ("points", "strict"),
        "this verifier knows only version 1 of the rules": rules.get("version", 1) == 1,
        "unknown surplus rule": "surplus" in service_of(rules).unused
        or rules["surplus"] in SURPLUS_RULES,
    }
    yield "Rules", [fault for fault, holds in sound.items() if not holds]
    yield from service_of(rules).checks(rules, *tables)
    if sealed:
        yield from history_checks(folder, manifest["seal"], rules, public)
    else:
        limits = ["that the rules and requests are those of the opening and the closing"]
        limits.append("anything after publication: who holds an award today, or who was paid")
        yield f"{NOTE}a bundle of format 1 has no seals, so it cannot prove", limits


def report(findings: Findings, what: str) -> bool:
    """Prints them, and says whether any rule failed."""
    failed = False
    try:
        for rule, faults in findings:
            if not rule.startswith(NOTE):
                failed = failed or bool(faults)
                print(f"{'FAILED' if faults else 'passed'}  {rule}")
            elif faults:
                print(f"        {rule}")
            for fault in faults[:50] + [f"and {len(faults) - 50} more"] * (len(faults) > 50):
                print(f"        {fault}")
    except (OSError, ValueError, LookupError, TypeError, ArithmeticError, csv.Error) as error:
        failed = True
        print(f"FAILED  The {what} cannot be read: {error!r}")
    return failed


def main(folder: Path, public: str = "") -> int:
    failed = report(checks(folder, public.strip().lower()), "bundle")
    print(f"\nFingerprint: {fingerprint(folder)}")
    if failed:
        print("The bundle FAILED its check.")
    else:
        print("Every decision follows from the facts and the rules.")
        print("It is the published result." if public else "Compare it with the public page.")
    return int(failed)


def command(words: list[str]) -> int:
    if words[:1] == ["receipt"] and len(words) in (3, 4):
        findings = receipt_checks(Path(words[1]), Path(words[2]), "".join(words[3:]).lower())
    elif words[:1] == ["trail"] and len(words) == 3:
        findings = trail_checks(Path(words[1]), words[2].lower())
    elif words[:1] in (["receipt"], ["trail"], ["-h"], ["--help"]):
        print(__doc__)
        return 2
    else:
        return main(Path(__file__).resolve().parent, "".join(words))
    failed = report(findings, words[0])
    print(f"\nThe {words[0]} {'FAILED its check' if failed else 'is in what was sealed'}.")
    return int(failed)


if __name__ == "__main__":
    if hasattr(sys.stdout, "reconfigure"):  # a centre's name may be in Arabic, and the console not
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.exit(command(sys.argv[1:]))
