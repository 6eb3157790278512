"""What is settled before the first turn: who competes, in what order, for which units."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

from allocation.engine.data import Entry, Inputs, Score
from allocation.engine.field import rank
from allocation.engine.stays.data import StayInputs, WeekKey
from allocation.engine.stays.validation import validate_stay_pins, validate_weeks, validate_wishes


@dataclass(frozen=True, slots=True)
class StayField:
    inputs: StayInputs
    ranked: tuple[tuple[Entry, Score], ...]  # best first, across categories
    ineligible: tuple[tuple[Entry, str], ...]
    pins: Mapping[str, WeekKey]  # by member number
    units: Mapping[WeekKey, int]  # what the pins leave, in the order of the keys


def draw_up(inputs: StayInputs) -> StayField:
    """Rank the requests and set the pins' units aside, or raise `Refused`."""
    if inputs.rules.service != "resort":
        raise ValueError('Stays need rules with service="resort".')
    ranked, ineligible = rank(Inputs(inputs.rules, inputs.entries))
    validate_weeks(inputs)
    validate_wishes(inputs)
    return with_pins(StayField(inputs, ranked, ineligible, {}, {}), inputs)


def with_pins(field: StayField, inputs: StayInputs) -> StayField:
    """The field of inputs that differ only in their pins, without ranking again."""
    pins = {pin.member_number: pin.key for pin in inputs.pins}
    pinned = {e.member_number: e for e, _ in field.ranked if e.member_number in pins}
    validate_stay_pins(inputs, pinned)
    taken = Counter(pins.values())
    units = dict(sorted((week.key, week.units - taken[week.key]) for week in inputs.weeks))
    return replace(field, inputs=inputs, pins=pins, units=units)
