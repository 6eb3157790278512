"""Stay inputs for the engine: worked cases, small named seasons and seeded random ones."""

import json
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from random import Random

from allocation.engine import Refused
from allocation.engine.stays import StayInputs, StayPin, Week, Wish, forecast
from tests.allocation.engine.seasons import case_entries, demand, random_inputs, rules

CASES = {
    path.stem: json.loads(path.read_text())
    for path in sorted(Path(__file__).parents[1].glob("stay-cases/*.json"))
}
day = date.fromisoformat


def case_inputs(case):
    season = rules(**case["season"], service="resort")
    wishes = {}
    for row in sorted(case["wishes"], key=lambda row: row["wish"]):
        wish = Wish(row["centre"], row["type"], tuple(map(day, row["arrivals"])))
        wishes[row["member_number"]] = (*wishes.get(row["member_number"], ()), wish)
    return StayInputs(
        season,
        tuple(entry for entry in case_entries(case, season) if entry.service == "resort"),
        tuple(
            Week(row["centre"], row["type"], day(row["arrival"]), row["nights"], row["units"])
            for row in case["residences"]
        ),
        wishes,
        tuple(
            StayPin(row["member_number"], row["centre"], row["type"], day(row["arrival"]))
            for row in case["stay_pins"]
        ),
    )


def saturday(number):
    return date(2021, 7, 3) + timedelta(weeks=number - 1)


def key(number, centre="Agadir"):
    return centre, "Studio", saturday(number)


def weeks(*units, centre="Agadir"):
    return tuple(Week(*key(n, centre), 7, count) for n, count in enumerate(units, 1))


def wish(*numbers, centre="Agadir"):
    return Wish(centre, "Studio", tuple(map(saturday, numbers)))


def season(offer, wishes, pins=(), shares=None, **counts):
    """Members are C1-1, C1-2… best first; by default as many as have wishes."""
    entries = tuple(replace(e, service="resort") for e in demand(**counts or {"C1": len(wishes)}))
    return StayInputs(rules(0, shares, service="resort"), entries, offer, wishes, tuple(pins))


def random_stays(seed):
    """The subsidy tests' members, ties and shares, on few units, so that guests often slide."""
    random, base = Random(f"stays {seed}"), random_inputs(seed)
    places = [("Agadir", "Studio"), ("Agadir", "Chalet"), ("Ifrane", "Studio")]
    places = places[: random.randint(1, 3)]
    days = [saturday(n) for n in range(1, random.randint(2, 7))]
    offer = tuple(Week(*p, d, 7, random.choice((0, 1, 1, 2, 3))) for p in places for d in days)

    def some_wish():
        count = min(len(days), random.choice((1, 2, 2, 3)))
        return Wish(*random.choice(places), tuple(random.sample(days, count)))

    entries = tuple(replace(entry, service="resort") for entry in base.entries)
    wishes = {
        entry.member_number: tuple(some_wish() for _ in range(random.randrange(4)))
        for entry in entries
    }
    inputs = StayInputs(replace(base.rules, service="resort"), entries, offer, wishes)
    for entry in entries:
        if random.random() < 0.1:
            pin = StayPin(entry.member_number, *random.choice(offer).key)
            try:
                forecast(pinned := replace(inputs, pins=(*inputs.pins, pin)))
            except Refused:
                continue
            inputs = pinned
    return inputs
