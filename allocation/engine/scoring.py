"""Scores and the order they give. Whole numbers only: no float decides an order."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import count

from allocation.engine.data import Entry, Rules, Score

OrderKey = tuple[int | date | str, ...]


def completed_years(born: date, on: date) -> int:
    years = on.year - born.year - (on.month * 32 + on.day < born.month * 32 + born.day)
    return years if years > 0 else 0


def score(entry: Entry, rules: Rules) -> Score:
    since = entry.last_benefit_year
    years = rules.year - (entry.employment_date.year if since is None else since)
    years = years if years > 0 else 0
    married = entry.marital_status == "married"
    children = entry.children if married or rules.count_all_children else 0
    age = completed_years(entry.birth_date, rules.age_date)
    capped_age = age if age < rules.age_cap else rules.age_cap
    early = rules.closes - entry.submitted_at
    window = rules.closes - rules.opens
    w1 = years * rules.points_per_year
    w2 = rules.points_married if married else rules.points_unmarried
    w3 = children * rules.points_per_child
    denominator = 2 * rules.age_cap * window
    numerator = (w1 + w2 + w3) * denominator + capped_age * window + early * rules.age_cap
    return Score(years, children, age, capped_age, early, w1, w2, w3, numerator, denominator)


def order_key(entry: Entry, scored: Score, rules: Rules) -> OrderKey:
    """Sorts the best request first. No two members have the same key."""
    ties = (entry.submitted_at, entry.employment_date, entry.member_number)
    if rules.scoring == "strict":
        return (-scored.years_waited, -scored.w2, -scored.counted_children, -scored.age, *ties)
    return (-scored.numerator, *ties)


def key_of(entry: Entry, rules: Rules) -> OrderKey:
    return order_key(entry, score(entry, rules), rules)


def next_ranks() -> dict[str, Iterator[int]]:
    """For each category, its ranks from 1."""
    return defaultdict(lambda: count(1))


def deciding_criterion(one: Entry, other: Entry, rules: Rules) -> str:
    """The name of the first criterion on which two different members' requests differ."""
    strict = ("years_waited", "family", "children", "age")
    names = (
        *(strict if rules.scoring == "strict" else ("score",)),
        "submitted_at",
        "employment_date",
        "member_number",
    )
    pairs = zip(names, key_of(one, rules), key_of(other, rules), strict=True)
    return next(name for name, mine, theirs in pairs if mine != theirs)


def millionths(numerator: int, denominator: int) -> int:
    """A fraction to six decimals, halves rounded up."""
    return (2_000_000 * numerator + denominator) // (2 * denominator)


def six_decimals(value: int) -> str:
    whole, part = divmod(abs(value), 1_000_000)
    return f"{'-' if value < 0 else ''}{whole}.{part:06d}"
