"""Stay inputs that cannot be allocated, each refused with its cause and its place."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict
from datetime import date
from itertools import pairwise
from operator import attrgetter

from allocation.engine.data import Entry, Inputs, Pin
from allocation.engine.errors import Refused, gettext_noop
from allocation.engine.stays.data import MOST_WISHES, StayInputs
from allocation.engine.validation import validate_pins


def validate_weeks(inputs: StayInputs) -> None:
    weeks = sorted(inputs.weeks, key=attrgetter("key"))
    for week in weeks:
        if week.nights < 1 or week.units < 0:
            raise Refused(
                gettext_noop(
                    "%(centre)s, %(type)s, %(arrival)s: a week needs at least one night, and its "
                    "units cannot be negative (nights: %(nights)s, units: %(units)s)."
                ),
                **asdict(week),
            )
    for earlier, week in pairwise(weeks):
        if (
            earlier.key[:2] == week.key[:2]
            and (week.arrival - earlier.arrival).days < earlier.nights
        ):
            raise Refused(
                gettext_noop(
                    "%(centre)s, %(type)s: the week of %(arrival)s overlaps the week of "
                    "%(earlier)s."
                ),
                centre=week.centre,
                type=week.type,
                arrival=week.arrival,
                earlier=earlier.arrival,
            )


def validate_wishes(inputs: StayInputs) -> None:
    offered: dict[tuple[str, str], set[date]] = {}
    for week in inputs.weeks:
        offered.setdefault((week.centre, week.type), set()).add(week.arrival)
    nothing: set[date] = set()
    for member in sorted(inputs.wishes):
        wishes = inputs.wishes[member]
        if len(wishes) > MOST_WISHES:
            raise Refused(
                gettext_noop(
                    "Member %(member)s has too many wishes: %(count)s (at most %(most)s)."
                ),
                member=member,
                count=len(wishes),
                most=MOST_WISHES,
            )
        for number, wish in enumerate(wishes, 1):
            arrivals = offered.get((wish.centre, wish.type), nothing)
            if not arrivals.issuperset(wish.arrivals):
                raise Refused(
                    gettext_noop(
                        "Wish %(wish)s of member %(member)s names a week that is not offered: "
                        "%(centre)s, %(type)s, %(arrival)s."
                    ),
                    wish=number,
                    member=member,
                    centre=wish.centre,
                    type=wish.type,
                    arrival=min(set(wish.arrivals) - arrivals),
                )


def validate_stay_pins(inputs: StayInputs, eligible: Mapping[str, Entry]) -> None:
    plain = tuple(Pin(pin.member_number) for pin in inputs.pins)
    validate_pins(Inputs(inputs.rules, inputs.entries, plain), eligible)
    units = {week.key: week.units for week in inputs.weeks}
    wanted = Counter(pin.key for pin in inputs.pins)
    for pin in sorted(inputs.pins, key=attrgetter("member_number")):
        place = {"centre": pin.centre, "type": pin.type, "arrival": pin.arrival}
        if pin.key not in units:
            raise Refused(
                gettext_noop(
                    "Member %(member)s is pinned to a week that is not offered: "
                    "%(centre)s, %(type)s, %(arrival)s."
                ),
                member=pin.member_number,
                **place,
            )
        if wanted[pin.key] > units[pin.key]:
            raise Refused(
                gettext_noop(
                    "%(centre)s, %(type)s, %(arrival)s has more pins than units (pins: %(pins)s, "
                    "units: %(units)s). One of them is on member %(member)s."
                ),
                member=pin.member_number,
                pins=wanted[pin.key],
                units=units[pin.key],
                **place,
            )
