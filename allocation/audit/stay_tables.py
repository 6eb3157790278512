"""The tables that only a bundle of stays has. Their bytes are under a public fingerprint."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from allocation.engine.scoring import six_decimals
from allocation.models import Run
from allocation.models.frozen_week import wishes_from_text

STAY_FILES = """\
weeks.csv      the weeks on offer, each with the turn at which it closed
wishes.csv     each request's wishes, best first
pins.csv       pre-assignments
decisions.csv  each request's turn, wish and week
program.lp     the integer program for the weeks, for any solver
manifest.json  the SHA-256 of each file
"""
Table = tuple[Sequence[str], Iterable[Sequence[Any]]]
PLACE = ("centre", "type", "arrival")


def plain_names(names: Iterable[str]) -> dict[str, str]:
    """A name that a spreadsheet could take for a formula goes by its place instead."""
    return {
        name: name if re.fullmatch(r"\w[\w .-]*", name) else f"#{place}"
        for place, name in enumerate(dict.fromkeys(names), 1)
    }


def category_codes(run: Run) -> dict[str, str]:
    """Those with no share go by age, so that one which an appeal brings in moves no other."""
    by_age = sorted(run.category_ids, key=run.category_ids.get)
    return plain_names((*dict(run.rules.shares), *by_age))


def week_places(run: Run) -> dict[int, tuple[str, str, date]]:
    centres = plain_names(week.key[0] for week in run.weeks.values())
    types = plain_names(week.key[1] for week in run.weeks.values())
    return {pk: (centres[w.key[0]], types[w.key[1]], w.arrival) for pk, w in run.weeks.items()}


def stay_tables(
    run: Run, alias: Mapping[str, str], rows: Callable[..., Iterable[list[Any]]]
) -> dict[str, Table]:
    """`rows(*fields)` gives each decision's pseudonym and category, then those fields."""
    keys = week_places(run)

    def place(pk: int | None) -> tuple[Any, ...]:
        return keys.get(pk, ("?",) * 3) if pk else (None,) * 3

    def wish(week_ids: Sequence[int]) -> tuple[Any, Any, str]:
        """All the weeks of one wish have the same centre and type."""
        centres, types, arrivals = zip(*map(place, week_ids), strict=True)
        return centres[0], types[0], " ".join(map(str, arrivals))

    weeks = ((*keys[pk], w.nights, w.units, w.closed_at) for pk, w in run.weeks.items())
    wishes = (
        (member, number, *wish(ids))
        for member, _category, text in rows("wishes")
        for number, ids in enumerate(wishes_from_text(text), 1)
    )
    pins = sorted((alias.get(p["member_number"], "?"), *place(p["week"])) for p in run.frozen_pins)
    verdict = ("outcome", "reason", "rank", "turn", "wish")
    decided = (
        [*row, *place(week), None if score is None else six_decimals(score)]
        for *row, week, score in rows(*verdict, "week_id", "score_millionths")
    )
    return {
        "weeks.csv": ((*PLACE, "nights", "units", "closed_at"), weeks),
        "wishes.csv": (("member", "wish", "centre", "type", "arrivals"), wishes),
        "pins.csv": (("member", *PLACE), pins),
        "decisions.csv": (("member", "category", *verdict, *PLACE, "score"), decided),
    }
