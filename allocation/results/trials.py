"""Other rules or more units tried on a season, and two runs compared, as plain data."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from allocation.engine import Entry, Inputs, Refused, Rules, stays
from allocation.engine.field import draw_up
from allocation.engine.forecast import forecast
from allocation.models import Run
from allocation.models.decision import TODAYS_NUMBER
from allocation.results.differences import differences
from allocation.results.inputs import engine_refusals
from allocation.results.services import RESULTS
from allocation.results.sweep import sweep
from members.jobs.packed import Packed
from members.jobs.progress import reached


class Chosen(NamedTuple):
    member_number: str
    category: str


def _chosen(entries: Iterable[Entry]) -> list[Chosen]:
    return [Chosen(entry.member_number, entry.category) for entry in entries]


def with_rules(inputs: Inputs, rules: Rules, sizes: range) -> dict[str, Any]:
    reached(40)
    with engine_refusals():
        tried = draw_up(replace(inputs, rules=rules))
    reached(65)
    outcome: dict[str, Any] = {"sweep": sweep(tried, sizes)}
    if rules == inputs.rules:
        return outcome
    try:
        before = forecast(draw_up(inputs))
    except Refused:
        # Trying more seats is just what one does when the pins do not fit.
        before, outcome["unworkable"] = [], True
    outcome["changes"] = list(differences(Inputs(inputs.rules, ()), Inputs(rules, ())))
    return outcome | {"selections": (_chosen(before), _chosen(forecast(tried)))}


def with_units(
    inputs: stays.StayInputs, keys: Iterable[stays.WeekKey], more: int
) -> dict[str, Any]:
    reached(30)
    with engine_refusals():
        before = stays.forecast(inputs)
        reached(50)
        outcome: dict[str, Any] = {
            "units": sum(week.units for week in inputs.weeks),
            "housed": before.housed,
            "narrow": stays.with_one_wish(inputs).housed,
        }
        if not (meant := set(keys)):
            return outcome
        reached(70)
        weeks = (replace(w, units=w.units + more) if w.key in meant else w for w in inputs.weeks)
        after = stays.forecast(replace(inputs, weeks=tuple(weeks)))
    entries = {entry.member_number: entry for entry in inputs.entries}
    pinned = [pin.member_number for pin in inputs.pins]
    return outcome | {
        "codes": [code for code, _share in inputs.rules.shares],
        "promises": (dict(before.promises), dict(after.promises)),
        "selections": [
            _chosen(entries[number] for number in (*pinned, *each.promises))
            for each in (before, after)
        ],
    }


def side_by_side(first: Run, second: Run) -> dict[str, Any]:
    reading = RESULTS[first.service]
    old = reading.frozen(first)
    reached(40)
    new = reading.frozen(second)
    reached(75)
    winners = (run.decisions.filter(subsidy_number__isnull=False) for run in (first, second))
    return {
        "differences": Packed(reading.differences(old, new)),
        "selections": [
            list(
                map(Chosen._make, rows.order_by("position").values_list(TODAYS_NUMBER, "category"))
            )
            for rows in winners
        ],
        "promises": reading.other_terms(first, second),
    }
