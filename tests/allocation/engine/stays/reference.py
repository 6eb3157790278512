"""The `matching` package's answer, on the seasons that both it and the engine can do."""

from dataclasses import replace
from decimal import Decimal

from matching.games import HospitalResident

from allocation.engine.stays import Wish
from allocation.engine.stays.field import draw_up


def as_ranked_lists(inputs):
    """One category, no pins, and each ticked week as a wish of its own."""
    wishes = {}
    for member, own in inputs.wishes.items():
        single = dict.fromkeys(Wish(w.centre, w.type, (day,)) for w in own for day in w.arrivals)
        wishes[member] = tuple(single)[:50]
    return replace(
        inputs,
        rules=replace(inputs.rules, shares=(("C1", Decimal(100)),)),
        entries=tuple(replace(entry, category="C1") for entry in inputs.entries),
        wishes=wishes,
        pins=(),
    )


def preferences(inputs):
    """The arguments of a game in which every week prefers the better-ranked member."""
    units = {week.key: week.units for week in inputs.weeks}
    members, weeks = {}, {}
    for entry, _ in draw_up(inputs).ranked:
        for wish in inputs.wishes.get(entry.member_number, ()):
            if units[key := (wish.centre, wish.type, *wish.arrivals)]:
                members.setdefault(entry.member_number, []).append(key)
                weeks.setdefault(key, []).append(entry.member_number)
    return members, weeks, {key: units[key] for key in weeks}


def stable_matching(members, weeks, units):
    game = HospitalResident.create_from_dictionaries(members, weeks, units)
    solved = game.solve(optimal="resident")
    return {member.name: week.name for week, guests in solved.items() for member in guests}
