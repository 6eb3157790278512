"""Inputs for the engine: worked cases, small named seasons and seeded random ones."""

import json
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from random import Random
from zoneinfo import ZoneInfo

from allocation.engine import Entry, Inputs, Pin, Refused, Rules
from allocation.engine.eligibility import ineligibility
from allocation.engine.field import draw_up

CASES = {
    p.stem: json.loads(p.read_text()) for p in sorted(Path(__file__).parent.glob("cases/*.json"))
}
FOUNDATION = {"C1": 17, "C2": 2, "C3": 47, "C4": 34}


def instant(text):
    return int(
        datetime.fromisoformat(text).replace(tzinfo=ZoneInfo("Africa/Casablanca")).timestamp()
    )


def rules(subsidies=2, shares=None, opens="2021-05-01", closes="2021-06-01", year=2021, **settings):
    shares = tuple((code, Decimal(str(share))) for code, share in (shares or {"C1": 100}).items())
    age_date = datetime.fromisoformat(closes).date()
    return Rules(year, subsidies, instant(opens), instant(closes), age_date, shares, **settings)


def entry(number, category="C1", **facts):
    plain = Entry(
        number, category, date(1980, 1, 15), date(2010, 9, 1), "single", 0, instant("2021-05-10")
    )
    return replace(plain, **facts)


def demand(**counts):
    """So many requests a category, best first: C1-1, C1-2…"""
    start = instant("2021-05-02")
    return tuple(
        entry(f"{code}-{i}", code, submitted_at=start + i)
        for code, count in counts.items()
        for i in range(1, count + 1)
    )


def case_entries(case, season):
    members = {member["member_number"]: member for member in case["members"]}
    entries = []
    for request in case["requests"]:
        number = request["member_number"]
        member = members[number]
        years = [b["year"] for b in case["benefits"] if b["member_number"] == number]
        entries.append(
            Entry(
                number,
                member["category"],
                date.fromisoformat(member["birth_date"]),
                date.fromisoformat(member["employment_date"]),
                member["marital_status"],
                member["children"],
                instant(request["submitted_at"]),
                max((year for year in years if year < season.year), default=None),
                season.year in years,
                member["active"],
                request["service"],
            )
        )
    return tuple(entries)


def case_inputs(case):
    season = rules(**case["season"])
    pins = tuple(Pin(pin["member_number"], pin["subsidy_number"]) for pin in case["pins"])
    return Inputs(season, case_entries(case, season), pins)


def random_inputs(seed):
    """Few distinct facts, so ties are common. Six seeds in a row cover each scheme and rule."""
    random = Random(seed)
    cuts = sorted(random.choice((0, random.randrange(10_001))) for _ in range(random.randrange(4)))
    parts = [Decimal(b - a) / 100 for a, b in zip([0, *cuts], [*cuts, 10_000], strict=True)]
    season = rules(
        subsidies=random.randrange(13),
        shares={f"C{i}": part for i, part in enumerate(parts, 1)},
        scoring=("points", "strict")[seed % 2],
        surplus=("proportional", "equal", "merit")[seed % 3],
        count_all_children=random.random() < 0.3,
    )
    entries = tuple(
        Entry(
            str(number),
            f"C{random.randint(1, len(parts))}",
            date(random.choice((1950, 1955, 1980)), 6, random.choice((1, 2))),
            date(2015, 1, random.choice((1, 2))),
            random.choice(("married", "single", "widowed")),
            random.randrange(3),
            random.choice(
                (season.opens, season.opens + 60, season.closes - 1) * 5 + (season.closes,)
            ),
            random.choice((None, 2019, 2020)),
            *(random.random() < chance for chance in (0.04, 0.96)),
            "resort" if random.random() < 0.04 else "subsidy",
            *(random.random() < chance for chance in (0.04, 0.04)),
        )
        for number in random.sample(range(200), random.randrange(30))
    )
    inputs = Inputs(season, entries)
    for candidate in entries:
        if not ineligibility(candidate, season) and random.random() < 0.15:
            pin = Pin(candidate.member_number, random.choice((None, random.randint(1, 8))))
            try:
                draw_up(pinned := replace(inputs, pins=(*inputs.pins, pin)))
            except Refused:
                continue
            inputs = pinned
    return inputs


def winners(result):
    return {v.entry.member_number for v in result.verdicts if v.outcome in ("selected", "pinned")}
