"""Checks an audit bundle: python -I -S verify.py [THE FINGERPRINT ON THE PUBLIC PAGE]

It works out the whole allocation again, of subsidies or of resort stays, and compares.
It uses Python's standard library alone, and shares no code with the program that it checks.
"""

from __future__ import annotations

import csv
import hashlib
import json
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from datetime import date, datetime, timedelta
from fractions import Fraction
from pathlib import Path
from typing import Any

FORMAT = 1
DATA = ("rules.json", "inputs.csv", "pins.csv", "seats.csv", "decisions.csv")
STAY_DATA = ("rules.json", "inputs.csv", "weeks.csv", "wishes.csv", "pins.csv", "decisions.csv")
SURPLUS_RULES = ("proportional", "equal", "merit")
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


def data_files(folder: Path) -> tuple[str, ...]:
    return STAY_DATA if service(folder / "rules.json") == "resort" else DATA


def fingerprint(folder: Path) -> str:
    listing = "".join(f"{sha256(folder / name)}  {name}\n" for name in data_files(folder))
    return hashlib.sha256(listing.encode()).hexdigest()


def second(text: str) -> int:
    return int(datetime.fromisoformat(text).timestamp())


def why_not(row: Row, rules: Row) -> str:
    """The first reason that makes a request ineligible, or nothing."""
    in_window = second(rules["opens"]) <= second(row["submitted_at"]) < second(rules["closes"])
    other = "subsidy" if rules.get("service") == "resort" else "resort"
    reasons = {
        "withdrawn": row["withdrawn"] == "true",
        other: row["service"] == other,
        "inactive": row["active"] != "true",
        "outside_window": not in_window,
        "already_benefited": row["benefited_this_year"] == "true",
        "excluded": row["excluded"] == "true",
    }
    return next((reason for reason, applies in reasons.items() if applies), "")


def judge(row: Row, rules: Row) -> tuple[tuple[Any, ...], str]:
    """A key that sorts the best request first, and the score as it is shown."""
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
        found = dict.fromkeys(("score", "rank", *blank), "") | row
        right[row["member"]] = found
        found.update(reason=why_not(row, rules), outcome="ineligible")
        if not found["reason"]:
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


def subsidy_checks(
    rules: Row, inputs: list[Row], pin_rows: list[Row], ledger: list[Row], stored: list[Row]
) -> Findings:
    pins = {row["member"]: row["subsidy_number"] for row in pin_rows}
    given, right = {row["member"]: row for row in stored}, allocate(rules, inputs, pins)
    yield from ranking_checks(right, inputs, stored, pin_rows)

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


def checks(folder: Path, public: str) -> Findings:
    manifest = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
    listed, ours = manifest["files"], fingerprint(folder)
    names, named = data_files(folder), service(folder / "rules.json")
    faults = [] if manifest["format"] == FORMAT else ["this verifier is for another one"]
    if named not in ("subsidy", "resort") or named != service(folder / "manifest.json"):
        faults.append("the manifest and the rules must name the same known service")
    yield "Format", faults
    yield "Manifest", [n for n in sorted({*names, *listed}) if listed.get(n) != sha256(folder / n)]
    claims = [claim for claim in (manifest["fingerprint"], public) if claim]
    yield "Fingerprint", [f"the files do not give {claim}" for claim in claims if claim != ours]

    rules = json.loads((folder / "rules.json").read_text(encoding="utf-8"))
    tables = [table(folder / name) for name in names[1:]]
    closes = datetime.fromisoformat(rules["closes"])
    days = [str((closes + timedelta(hours=hours)).date()) for hours in (-12, 0, 14)]
    sound = {
        "the shares must sum to 100": sum(Fraction(s) for _, s in rules["shares"]) == 100,
        "ages must be taken on the day of closing": rules["age_date"] in days,
        "unknown scoring scheme": rules["scoring"] in ("points", "strict"),
        "unknown surplus rule": named == "resort" or rules["surplus"] in SURPLUS_RULES,
    }
    yield "Rules", [fault for fault, holds in sound.items() if not holds]
    of_the_service: Callable[..., Findings] = stay_checks if named == "resort" else subsidy_checks
    yield from of_the_service(rules, *tables)


def main(folder: Path, public: str = "") -> int:
    failed = False
    try:
        for rule, faults in checks(folder, public.strip().lower()):
            failed = failed or bool(faults)
            print(f"{'FAILED' if faults else 'passed'}  {rule}")
            for fault in faults[:50] + [f"and {len(faults) - 50} more"] * (len(faults) > 50):
                print(f"        {fault}")
    except (OSError, ValueError, LookupError, TypeError, ArithmeticError, csv.Error) as error:
        failed = True
        print(f"FAILED  The bundle cannot be read: {error!r}")
    print(f"\nFingerprint: {fingerprint(folder)}")
    if failed:
        print("The bundle FAILED its check.")
    else:
        print("Every decision follows from the facts and the rules.")
        print("It is the published result." if public else "Compare it with the public page.")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(Path(__file__).resolve().parent, "".join(sys.argv[1:])))
