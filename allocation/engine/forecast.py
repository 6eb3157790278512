"""What a run would select, found by sorting. Quick enough for a page; it is never stored."""

from collections import Counter
from dataclasses import replace

from allocation.engine.data import Entry
from allocation.engine.field import Field
from allocation.engine.seats import seat_ledger
from allocation.engine.validation import validate_fit


def forecast(field: Field) -> list[Entry]:
    """The selected requests, best first."""
    own = {line.code: line.seats - line.pins for line in field.ledger}
    open_seats = field.rules.subsidies - sum(line.seats for line in field.ledger)
    chosen: list[Entry] = []
    for entry, _ in field.ranked:
        if len(chosen) == field.rules.subsidies:
            break
        if entry.member_number in field.pins:
            chosen.append(entry)
        elif own[entry.category]:
            own[entry.category] -= 1
            chosen.append(entry)
        elif open_seats:
            open_seats -= 1
            chosen.append(entry)
    return chosen


def counts_with(field: Field, subsidies: int) -> Counter[str]:
    """How many each category would get out of another number of subsidies."""
    rules = replace(field.rules, subsidies=subsidies)
    eligible = {line.code: line.eligible for line in field.ledger}
    ledger = seat_ledger(rules, eligible, {line.code: line.pins for line in field.ledger})
    validate_fit(rules, ledger)
    return Counter(entry.category for entry in forecast(replace(field, rules=rules, ledger=ledger)))
