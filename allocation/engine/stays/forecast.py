"""What a run would promise, found with no solver. For pages and previews; it is never stored."""

from dataclasses import replace

from allocation.engine.data import Entry, Inputs
from allocation.engine.stays.data import Forecast, Loss, StayInputs, StayPin, Wish
from allocation.engine.stays.field import draw_up, with_pins
from allocation.engine.stays.turns import take_turns
from allocation.engine.years import YEARS, Year, replay


def forecast(inputs: StayInputs) -> Forecast:
    return take_turns(draw_up(inputs))


def displaced(inputs: StayInputs, pin: StayPin) -> tuple[Loss, ...]:
    """Who loses a stay or gets a lower wish through one more pin, in today's turn order."""
    field = draw_up(inputs)
    after = take_turns(with_pins(field, replace(inputs, pins=(*inputs.pins, pin)))).promises
    entries = {entry.member_number: entry for entry in inputs.entries}
    return tuple(
        Loss(entries[member], wish, after.get(member))
        for member, wish in take_turns(field).promises.items()
        if member != pin.member_number and (member not in after or after[member] > wish)
    )


def with_one_wish(inputs: StayInputs) -> Forecast:
    """The same demand if each member could name only their first wish, and its first arrival."""
    wishes = {
        member: tuple(Wish(wish.centre, wish.type, wish.arrivals[:1]) for wish in wishes[:1])
        for member, wishes in inputs.wishes.items()
    }
    return forecast(replace(inputs, wishes=wishes))


def over_the_years(inputs: StayInputs, years: int = YEARS) -> list[Year]:
    """Each year has the same units, and each member the same wishes."""
    pinned = draw_up(inputs)
    unpinned = with_pins(pinned, replace(inputs, pins=()))

    def select(ranking: list[Entry], pins_hold: bool) -> list[Entry]:
        field = pinned if pins_hold else unpinned
        housed = take_turns(field, ranking).promises.keys() | field.pins.keys()
        return [entry for entry in ranking if entry.member_number in housed]

    return replay(Inputs(inputs.rules, inputs.entries), select, years)
