"""What docs/stays.md says must hold, on seeded random seasons."""

from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, permutations, product
from math import inf, prod
from random import Random

from allocation.engine.stays import Wish, allocate, forecast, lp_text
from tests.allocation.engine.stays.reference import as_ranked_lists, preferences, stable_matching
from tests.allocation.engine.stays.seasons import random_stays


@cache
def solved():
    return [(inputs := random_stays(seed), allocate(inputs)) for seed in range(120)]


def keys(wish):
    return [(wish.centre, wish.type, arrival) for arrival in wish.arrivals]


def called(result):
    return sorted((v for v in result.verdicts if v.turn), key=lambda v: v.turn)


def missed_weeks(inputs, verdict):
    wishes = inputs.wishes[verdict.entry.member_number]
    return {
        key for w in (wishes[: verdict.wish - 1] if verdict.wish else wishes) for key in keys(w)
    }


def promised_weeks(inputs, verdict):
    return keys(inputs.wishes[verdict.entry.member_number][verdict.wish - 1])


def units_after_pins(inputs):
    pinned = Counter(pin.key for pin in inputs.pins)
    return {week.key: week.units - pinned[week.key] for week in inputs.weeks}


def test_every_run_is_sound_and_as_forecast():
    for inputs, result in solved():
        assert result.sound
        expected = forecast(inputs)
        assert list(expected.turns) == [v.entry.member_number for v in called(result)]
        assert expected.promises == {
            v.entry.member_number: v.wish for v in called(result) if v.wish
        }
        assert expected.housed == sum(line.seats for line in result.ledger)
    seen = {(v.outcome, v.wish) for _, result in solved() for v in result.verdicts}
    assert seen >= {("pinned", None), ("waiting", None), ("ineligible", None), ("selected", 3)}


def test_no_unit_is_empty_while_someone_who_ticked_it_has_less():
    for inputs, result in solved():
        taken = Counter(verdict.week for verdict in result.verdicts)
        empty = {week.key for week in inputs.weeks if taken[week.key] < week.units}
        assert not [v for v in called(result) if missed_weeks(inputs, v) & empty]


def test_nobody_holds_what_a_better_ranked_member_wished_for_more():
    for inputs, result in solved():
        for one, other in permutations(called(result), 2):
            if one.entry.category == other.entry.category and one.rank < other.rank:
                assert other.week not in missed_weeks(inputs, one)


def test_nobody_gains_by_reordering_or_leaving_out():
    random = Random(1)
    for inputs, result in solved():
        for verdict in called(result):
            member = verdict.entry.member_number
            true = inputs.wishes[member]
            for _ in range(2 if missed_weeks(inputs, verdict) else 0):
                order = random.sample(range(len(true)), random.randint(1, len(true)))
                told = tuple(
                    replace(
                        w,
                        arrivals=tuple(
                            random.sample(w.arrivals, random.randint(1, len(w.arrivals)))
                        ),
                    )
                    for w in map(true.__getitem__, order)
                )
                got = forecast(replace(inputs, wishes=inputs.wishes | {member: told})).promises
                assert member not in got or order[got[member] - 1] + 1 >= (verdict.wish or inf)


def test_ranked_lists_give_the_resident_optimal_stable_matching():
    for inputs, _ in solved()[:60]:
        lists = as_ranked_lists(inputs)
        ours = {v.entry.member_number: v.week for v in allocate(lists).verdicts if v.week}
        assert ours == stable_matching(*preferences(lists))


def test_row_order_changes_nothing():
    random = Random(2)

    def shuffled(rows):
        return tuple(random.sample(list(rows), len(rows)))

    for inputs, result in solved()[:60]:
        wishes = {
            member: tuple(Wish(w.centre, w.type, shuffled(w.arrivals)) for w in own)
            for member, own in shuffled(inputs.wishes.items())
        }
        rows = {name: shuffled(getattr(inputs, name)) for name in ("entries", "weeks", "pins")}
        other = replace(inputs, wishes=wishes, **rows)
        assert replace(allocate(other), solver=result.solver) == result
        assert lp_text(other) == lp_text(inputs)


def test_a_wish_is_missed_exactly_when_all_its_weeks_closed_before_the_turn():
    for inputs, result in solved():
        for verdict in called(result):
            still_open = [
                number
                for number, wish in enumerate(inputs.wishes[verdict.entry.member_number], 1)
                for turn in map(result.closed_at.get, keys(wish))
                if turn is None or turn >= verdict.turn
            ]
            assert verdict.wish == min(still_open, default=None)


def test_weeks_close_when_halls_condition_says():
    """A set of weeks closes once it has as many units as members who can go nowhere else."""
    for inputs, result in solved():
        units, closed_at = units_after_pins(inputs), {}
        promises = [(v.turn, set(promised_weeks(inputs, v))) for v in called(result) if v.wish]
        for place in {key[:2] for key in units}:
            own = [key for key in units if key[:2] == place]
            for some in (set(c) for n in range(len(own)) for c in combinations(own, n + 1)):
                turns = [0, *(turn for turn, weeks in promises if weeks <= some)]
                if len(turns) > sum(units[key] for key in some):
                    closed_at |= {key: min(closed_at.get(key, inf), turns[-1]) for key in some}
        assert result.closed_at == {key: closed_at.get(key) for key in units}


def test_no_other_choice_of_weeks_leaves_more_with_a_spare():
    tried = 0
    for inputs, result in solved():
        units = units_after_pins(inputs)
        choices = [promised_weeks(inputs, v) for v in called(result) if v.wish]
        if 1 < prod(map(len, choices)) < 2000:
            tried += 1
            assert result.weeks_with_a_spare == max(
                sum(taken[key] < units[key] for key in units)
                for taken in map(Counter, product(*choices))
                if all(taken[key] <= units[key] for key in taken)
            )
    assert tried > 50
