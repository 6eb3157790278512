"""Checks an audit bundle: python -I -S verify.py [THE FINGERPRINT ON THE PUBLIC PAGE]

It works out the whole allocation again from rules.json, inputs.csv and pins.csv, and compares.
It uses Python's standard library alone, and shares no code with the program that it checks.
"""

from __future__ import annotations

import csv
import hashlib
import json
import sys
from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from fractions import Fraction
from pathlib import Path
from typing import Any

FORMAT = 1
DATA = ("rules.json", "inputs.csv", "pins.csv", "seats.csv", "decisions.csv")
Row = dict[str, Any]


def table(path: Path) -> list[Row]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, restval=""))


def sha256(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else "missing"


def fingerprint(folder: Path) -> str:
    listing = "".join(f"{sha256(folder / name)}  {name}\n" for name in DATA)
    return hashlib.sha256(listing.encode()).hexdigest()


def second(text: str) -> int:
    return int(datetime.fromisoformat(text).timestamp())


def why_not(row: Row, rules: Row) -> str:
    """The first reason that makes a request ineligible, or nothing."""
    in_window = second(rules["opens"]) <= second(row["submitted_at"]) < second(rules["closes"])
    reasons = {
        "withdrawn": row["withdrawn"] == "true",
        "resort": row["service"] == "resort",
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
    right, eligible = {}, []
    for row in inputs:
        found = dict.fromkeys(("score", "rank", "subsidy_number"), "") | row
        right[row["member"]] = found
        found.update(reason=why_not(row, rules), outcome="ineligible")
        if not found["reason"]:
            found["key"], found["score"] = judge(row, rules)
            eligible.append(found)
    eligible.sort(key=lambda row: row["key"])
    pinned = Counter(row["category"] for row in eligible if row["member"] in pins)
    seats = seats_of(rules, Counter(row["category"] for row in eligible), pinned)
    free = {code: seats[code] - pinned[code] for code in seats}
    spare, ranks = rules["subsidies"] - sum(seats.values()), dict.fromkeys(seats, 0)
    for row in eligible:
        code = row["category"]
        ranks[code] += 1
        row.update(rank=str(ranks[code]), outcome="selected")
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


def differing(name: str, given: dict[str, Row], right: dict[str, Row], *columns: str) -> list[str]:
    return [
        f"{name}, {key}: {column} is '{row[column]}', but should be '{right[key][column]}'"
        for key, row in given.items()
        for column in columns
        if key in right and row[column] != str(right[key][column])
    ]


def repeated(values: list[str]) -> list[str]:
    return [f"{value} is there twice" for value, n in Counter(values).items() if value and n > 1]


def checks(folder: Path, public: str) -> Iterator[tuple[str, list[str]]]:
    """Each rule, with what breaks it."""
    manifest = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
    listed, ours = manifest["files"], fingerprint(folder)
    yield "Format", [] if manifest["format"] == FORMAT else ["this verifier is for another one"]
    yield "Manifest", [n for n in sorted({*DATA, *listed}) if listed.get(n) != sha256(folder / n)]
    claims = [claim for claim in (manifest["fingerprint"], public) if claim]
    yield "Fingerprint", [f"the files do not give {claim}" for claim in claims if claim != ours]

    rules = json.loads((folder / "rules.json").read_text(encoding="utf-8"))
    inputs, pin_rows, ledger, stored = (table(folder / name) for name in DATA[1:])
    closes = datetime.fromisoformat(rules["closes"])
    days = [str((closes + timedelta(hours=hours)).date()) for hours in (-12, 0, 14)]
    sound = {
        "the shares must sum to 100": sum(Fraction(s) for _, s in rules["shares"]) == 100,
        "ages must be taken on the day of closing": rules["age_date"] in days,
        "unknown scoring scheme": rules["scoring"] in ("points", "strict"),
        "unknown surplus rule": rules["surplus"] in ("proportional", "equal", "merit"),
    }
    yield "Rules", [fault for fault, holds in sound.items() if not holds]

    pins = {row["member"]: row["subsidy_number"] for row in pin_rows}
    given, right = {row["member"]: row for row in stored}, allocate(rules, inputs, pins)
    faults = [f"{member} is in only one file" for member in sorted(given.keys() ^ right.keys())]
    for rows in (inputs, stored, pin_rows):
        faults += repeated([row["member"] for row in rows])
    yield "One decision for each request", faults
    yield "Eligibility", differing("decisions.csv", given, right, "category", "reason")
    yield "Scores", differing("decisions.csv", given, right, "score")
    yield "Ranks", differing("decisions.csv", given, right, "rank")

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
